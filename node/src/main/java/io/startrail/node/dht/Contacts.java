package io.startrail.node.dht;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.common.Futures;
import io.startrail.kademlia.Contact;
import io.startrail.node.net.PeerAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Translates between the node's peer addresses and the DHT's. */
final class Contacts {
  private Contacts() {}

  static Contact of(PeerAddress peer) {
    return new Contact(peer.id(), peer.addresses(), peer.source());
  }

  static PeerAddress toPeer(Contact peer) {
    return new PeerAddress(peer.id(), peer.addresses(), peer.source());
  }

  static CompletableFuture<List<PeerAddress>> toPeers(CompletableFuture<List<Contact>> search) {
    return Futures.then(
        search, found -> completedFuture(found.stream().map(Contacts::toPeer).toList()));
  }
}
