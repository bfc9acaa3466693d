package io.startrail.hooks.nabu.api;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.weave.HostApi;
import io.startrail.hooks.weave.Member;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Converts CIDs, hashes, peer IDs and addresses between our types and Nabu's. Nabu knows a closed
 * list of codecs and hash functions, and cannot represent any other: for those the answer is null.
 */
public final class Converter {
  private static final int MAX_RECORDS = 64;
  private static final int MAX_ADDRESSES = 32;

  private final HostApi api;

  public Converter(HostApi api) {
    this.api = api;
  }

  public @Nullable Object nabuCid(Cid cid) {
    return parseOrNull(Nabu.CID_OF, cid.toBytes());
  }

  public @Nullable Object nabuMultihash(Multihash multihash) {
    return parseOrNull(Nabu.MULTIHASH_OF, multihash.toBytes());
  }

  /** Leaves out the addresses that Nabu cannot parse. */
  public List<Object> nabuAddresses(List<Multiaddr> addresses) {
    return addresses.stream()
        .map(address -> parseOrNull(Libp2p.MULTIADDR_OF, address.toString()))
        .filter(Objects::nonNull)
        .toList();
  }

  /** The numbers of the codecs that Nabu knows. */
  public List<Long> codecs() {
    return Arrays.stream(api.classOf(Nabu.CODEC).getEnumConstants())
        .map(codec -> api.call(Nabu.CODEC_NUMBER, codec))
        .toList();
  }

  public Object nabuPeer(PeerId peer) {
    return api.call(Libp2p.PEER_ID_OF, peer.toBytes());
  }

  public PeerId peer(Object nabuPeer) {
    return PeerId.decode(api.call(Libp2p.PEER_ID_BYTES, nabuPeer));
  }

  public List<Provider> providers(Collection<Object> records) {
    return records.stream().limit(MAX_RECORDS).map(this::provider).toList();
  }

  private Provider provider(Object record) {
    return new Provider(
        PeerId.decode(api.call(Nabu.MULTIHASH_BYTES, api.call(Nabu.RECORD_PEER, record))),
        api.call(Nabu.RECORD_ADDRESSES, record).stream()
            .limit(MAX_ADDRESSES)
            .map(Object::toString)
            .toList());
  }

  private @Nullable Object parseOrNull(Member<Object> parser, Object input) {
    try {
      return api.call(parser, input);
    } catch (RuntimeException e) {
      return null;
    }
  }
}
