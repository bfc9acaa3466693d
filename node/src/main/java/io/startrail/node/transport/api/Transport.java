package io.startrail.node.transport.api;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** One way to reach peers, such as TCP. It dials and listens at the multiaddrs of its kind. */
public interface Transport {
  /** Takes the peers that dial in. */
  interface Acceptor {
    /** Somebody has reached the node, and has yet to prove who it is. */
    void onIncoming(Endpoint remote);

    /** The handshake has succeeded. */
    void onConnection(Connection connection);
  }

  /** What error messages call it. */
  String name();

  /** Whether the address is of this kind, or has a name that may resolve to one. For any thread. */
  boolean handles(Multiaddr address);

  /**
   * Connects to an address whose name has been resolved. It fails if another peer is there, or if
   * nobody answers in time. Cancelling the result gives the attempt up.
   */
  CompletableFuture<Connection> dial(PeerId peer, Multiaddr address);

  /**
   * Sends to an address from the port that the node listens on, while the peer does the same, so
   * that the NATs in between let each other's packets in. Cancelling the result gives it up.
   *
   * @param asClient whether this end starts the handshake. If not, the connection may come to the
   *     {@link Acceptor} instead, and then the result ends only when it is cancelled.
   */
  default CompletableFuture<Connection> punch(PeerId peer, Multiaddr address, boolean asClient) {
    return CompletableFuture.failedFuture(new IOException(name() + " cannot punch a hole"));
  }

  /** Starts to accept peers, and returns where it does: port 0 becomes the port that was bound. */
  Endpoint listen(Multiaddr address, Acceptor acceptor) throws IOException;

  /**
   * Stops listening, and closes every connection.
   *
   * @param abruptly whether to drop the bytes that have yet to leave, as a crash would
   */
  void close(boolean abruptly);
}
