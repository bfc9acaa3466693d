package io.startrail.node.transport.api;

import io.startrail.bitswap.PeerId;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** An encrypted connection to a peer that has proved its ID. Either side may open streams on it. */
public interface Connection {
  PeerId peer();

  /** Where the peer is, which gives the connection its scope. */
  Endpoint remote();

  /** Whether this node dialled, and not the peer. */
  boolean wasDialed();

  /**
   * Sets who gets the streams that the peer opens. The swarm calls this as soon as it is given the
   * connection, so a transport must not read on until it has handed the connection over.
   */
  void acceptStreams(Consumer<Stream> acceptor);

  /** The stream can be written at once. Throws if the connection has closed. */
  Stream openStream() throws IOException;

  /** Also resets the streams. */
  void close();

  /** Completes when the connection has closed, whichever side closed it. It never fails. */
  CompletableFuture<Void> closed();
}
