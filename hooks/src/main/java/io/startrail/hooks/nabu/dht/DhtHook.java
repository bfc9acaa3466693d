package io.startrail.hooks.nabu.dht;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.NodeContext;
import io.startrail.hooks.nabu.identify.OwnAddresses;
import io.startrail.hooks.nabu.net.StreamEnds;
import io.startrail.hooks.weave.HostApi;
import io.startrail.kademlia.Contact;
import io.startrail.kademlia.DhtMessage;
import io.startrail.kademlia.Network;
import io.startrail.kademlia.Server;
import io.startrail.kademlia.Transport;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;

/** Stands between Nabu's public DHT and its peers. Each method returns a call's new arguments. */
public final class DhtHook {
  private final NodeContext node;
  private final HostApi api;
  private final StreamEnds ends;
  private final OwnAddresses own;
  private final Transport transport;
  private final Server server;
  private final Lookups lookups;

  public DhtHook(NodeContext node, DualDht dht, StreamEnds ends, OwnAddresses own, Tap tap) {
    this.node = node;
    this.api = node.api();
    this.ends = ends;
    this.own = own;
    this.transport = dht.transport;
    this.server = dht.dhts.in(Network.PUBLIC).server();
    this.lookups = new Lookups(tap, transport);
  }

  /** A request, its peer and its stream. */
  public Object[] onRequest(Object[] arguments) {
    if (!lookups.tap().listening()) {
      return arguments;
    }
    Object request = arguments[0];
    Object stream = arguments[2];
    int type = api.call(Nabu.DHT_MESSAGE_TYPE, request);
    return new Object[] {
      type == DhtMessage.GET_PROVIDERS || type == DhtMessage.FIND_NODE
          ? withPeers(request, type, node.names().peer(arguments[1]))
          : request,
      arguments[1],
      keptOpen(stream, type != DhtMessage.ADD_PROVIDER)
    };
  }

  /** The key, the host and the record with which Nabu provides one of its own blocks. */
  public Object[] onProvide(Object[] arguments) {
    Object[] changed = arguments.clone();
    if (lookups.tap().caching()) {
      // Nabu would walk toward the whole CID, where no reader looks.
      changed[0] = api.call(Nabu.BARE_MULTIHASH, arguments[0]);
    }
    if (own.areConfigured()) {
      List<Object> addresses =
          own.announced().stream()
              .map(address -> node.names().multiaddr(address.toString()))
              .filter(Objects::nonNull)
              .toList();
      changed[2] = api.call(Nabu.RECORD_OF, api.call(Nabu.RECORD_PEER, arguments[2]), addresses);
    }
    return changed;
  }

  // Nabu builds its reply on top of the request, so a peer named there goes back with it.
  private Object withPeers(Object request, int type, PeerId asker) {
    byte[] key = api.call(Nabu.BYTE_STRING_BYTES, api.call(Nabu.DHT_MESSAGE_KEY, request));
    List<Contact> caches = type == DhtMessage.GET_PROVIDERS ? lookups.hear(asker, key) : List.of();
    List<Contact> closer = new ArrayList<>();
    Contact target = type == DhtMessage.FIND_NODE ? server.target(asker, key) : null;
    if (target != null) {
      closer.add(target);
    }
    // Nabu's own table has two peers to a bucket, too few to lead a walk to the closest twenty.
    server.closer(asker, key).stream()
        .filter(peer -> peer.isOfUseTo(Scope.PUBLIC))
        .forEach(closer::add);
    return caches.isEmpty() && closer.isEmpty()
        ? request
        : api.call(
            Nabu.DHT_MESSAGE_OF,
            new DhtMessage(type, key, closer, caches).encode(transport.scopeOf(asker)));
  }

  /**
   * Nabu resets a stream as soon as it has written the reply. Kubo discards what it has not yet
   * read of a stream that is reset, and drops from its routing table a peer that fails twice.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The host gets it.
  private Object keptOpen(Object stream, boolean expectsReply) {
    AtomicBoolean served = new AtomicBoolean(!expectsReply);
    return api.intercept(
        Libp2p.STREAM,
        stream,
        Map.of(
            Libp2p.STREAM_WRITE,
            reply -> {
              served.set(true);
              return api.call(Libp2p.STREAM_WRITE, stream, reply[0]);
            },
            Libp2p.CLOSE,
            none -> {
              if (!served.get()) {
                return api.call(Libp2p.CLOSE, stream);
              }
              if (ends.resetWhenIdle(stream)) {
                ends.afterPeer(stream, () -> ends.closeWrite(stream));
              }
              return api.call(Libp2p.CLOSED, stream);
            }));
  }
}
