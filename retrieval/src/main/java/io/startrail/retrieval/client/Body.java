package io.startrail.retrieval.client;

import io.startrail.addresses.Scope;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;

/**
 * Takes the body of a response with status 200, on the client's thread. An exception fails the
 * request. A body bounds its own length.
 */
public interface Body<T> {
  /**
   * What the response says before its body.
   *
   * @param type the media type in lower case, without parameters
   * @param length -1 if the server does not say
   * @param server the scope of the address at which the server answers
   */
  record Head(String type, long length, Scope server) {}

  void begin(Head head) throws IOException;

  /** The piece is valid only during the call. The socket is not read until the result is done. */
  CompletableFuture<?> take(ByteBuffer piece) throws IOException;

  /** The memory that it needs to go on. The socket is not read until there is that much. */
  int bytesNeeded();

  /** Whether the rest is of no use. */
  default boolean hasEnough() {
    return false;
  }

  T end() throws IOException;
}
