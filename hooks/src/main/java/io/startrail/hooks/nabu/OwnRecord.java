package io.startrail.hooks.nabu;

import io.startrail.bitswap.PeerId;
import io.startrail.hooks.weave.HostApi;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The node's provider record, encoded: the addresses that its identify protocol would give. */
final class OwnRecord {
  private static final long MAX_AGE = TimeUnit.MINUTES.toNanos(1);

  private final HostApi api;
  private final Object host;
  private final List<Object> announced;
  private final PeerId peer;
  private volatile byte[] forReplies;
  private long dueAt = System.nanoTime();

  OwnRecord(HostApi api, Object host, List<Object> announced) {
    this.api = api;
    this.host = host;
    this.announced = announced;
    peer = PeerId.decode(api.call(Nabu.PEER_ID_BYTES, api.call(Nabu.HOST_PEER, host)));
    forReplies = encode(List.of());
  }

  PeerId peer() {
    return peer;
  }

  /** Lists the network interfaces, so it is not for an event loop. */
  byte[] forProviding() {
    return encode(addresses());
  }

  /** With public addresses only, like all that Nabu puts in a reply. */
  byte[] forReplies() {
    return forReplies;
  }

  void refreshIfDue() {
    long now = System.nanoTime();
    if (now - dueAt >= 0 && !api.call(Nabu.HOST_ADDRESSES, host).isEmpty()) {
      dueAt = now + MAX_AGE;
      forReplies =
          encode(
              addresses().stream().filter(address -> api.call(Nabu.IS_PUBLIC, address)).toList());
    }
  }

  private List<Object> addresses() {
    return Stream.concat(
            api.call(Nabu.HOST_ADDRESSES, host).stream(),
            announced.stream().map(address -> api.call(Nabu.MULTIADDR_OF, address.toString())))
        .flatMap(
            address ->
                // Expanding drops peer IDs, and with them the name of the relay.
                address.toString().contains("/p2p-circuit")
                    ? Stream.of(address)
                    : api.call(Nabu.EXPAND_WILDCARD, address).stream())
        .distinct()
        .toList();
  }

  private byte[] encode(List<Object> addresses) {
    Object record =
        api.call(Nabu.RECORD_OF, api.call(Nabu.MULTIHASH_OF, peer.toBytes()), addresses);
    return api.call(Nabu.SERIALIZE, api.call(Nabu.RECORD_PROTOBUF, record));
  }
}
