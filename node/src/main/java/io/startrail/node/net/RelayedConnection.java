package io.startrail.node.net;

import io.startrail.bitswap.PeerId;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** A connection through a relay, which serves only to make a direct one. */
public final class RelayedConnection {
  private final Peer peer;
  private final PeerConnection connection;
  private final CompletableFuture<Void> closed;

  RelayedConnection(Peer peer, PeerConnection connection, CompletableFuture<Void> closed) {
    this.peer = peer;
    this.connection = connection;
    this.closed = closed;
  }

  public PeerId peer() {
    return peer.id;
  }

  /** Gives the peer at the public addresses that it claims, once identify has ended. */
  public CompletableFuture<PeerAddress> identified() {
    return peer.identified.thenApply(
        done -> new PeerAddress(peer.id, peer.info.addresses(), peer.scope));
  }

  public MessageStream open(Protocol protocol, Protocol.Receiver receiver) throws IOException {
    return connection.open(protocol, receiver);
  }

  public CompletableFuture<Void> closed() {
    return closed;
  }
}
