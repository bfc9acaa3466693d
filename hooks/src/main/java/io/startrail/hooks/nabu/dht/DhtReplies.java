package io.startrail.hooks.nabu.dht;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Tap;
import io.startrail.kademlia.Contact;
import io.startrail.kademlia.DhtMessage;
import io.startrail.kademlia.DhtNetwork;
import io.startrail.kademlia.DhtTransport;
import io.startrail.kademlia.DualKademlia;
import io.startrail.kademlia.Parameters;
import io.startrail.kademlia.RequestHandler;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the agent says to a peer's DHT request: the whole reply on the LAN DHT, and peers to add to
 * Nabu's on the public one. On both it shows each GET_PROVIDERS to the cache.
 */
public final class DhtReplies {
  private final RequestHandler publicServer;
  private final RequestHandler lanServer;
  private final DhtTransport transport;
  private final Tap tap;

  DhtReplies(DualKademlia dhts, DhtTransport transport, Tap tap) {
    this.publicServer = dhts.in(DhtNetwork.PUBLIC).server();
    this.lanServer = dhts.in(DhtNetwork.LAN).server();
    this.transport = transport;
    this.tap = tap;
  }

  /** Null if the request needs no reply. */
  @Nullable DhtMessage lanReply(PeerId asker, DhtMessage request) {
    lanServer.check(asker, request);
    return request.type() == DhtMessage.GET_PROVIDERS
        ? lanServer.providersReply(asker, request.key(), onGetProviders(asker, request.key()))
        : lanServer.answer(asker, request);
  }

  /**
   * Encodes a GET_PROVIDERS or FIND_NODE request with the peers that the agent wants named in
   * Nabu's reply. Null if there are none.
   */
  byte @Nullable [] requestWithPeers(PeerId asker, int type, byte[] key) {
    List<Contact> caches =
        type == DhtMessage.GET_PROVIDERS ? onGetProviders(asker, key) : List.of();
    List<Contact> closer = new ArrayList<>();
    Contact target = type == DhtMessage.FIND_NODE ? publicServer.target(asker, key) : null;
    if (target != null) {
      closer.add(target);
    }
    // Nabu's own table has two peers to a bucket, too few to lead a walk to the closest twenty.
    publicServer.closer(asker, key).stream()
        .filter(peer -> peer.isOfUseTo(Scope.PUBLIC))
        .forEach(closer::add);
    return caches.isEmpty() && closer.isEmpty()
        ? null
        : new DhtMessage(type, key, closer, caches).encode(transport.scopeOf(asker));
  }

  /** Counts the lookup as demand, and returns the caches that hold the key. */
  private List<Contact> onGetProviders(PeerId asker, byte[] key) {
    tap.onGetProviders(asker, key);
    List<Contact> caches = new ArrayList<>();
    if (tap.provides(key)) {
      caches.add(transport.self());
    }
    tap.otherProviders(key).stream()
        .limit(Parameters.K)
        .forEach(other -> caches.add(ProviderContacts.of(other, Scope.PUBLIC)));
    return caches;
  }
}
