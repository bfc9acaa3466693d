package io.startrail.http;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A response's bytes. The server asks for a piece only when the client has taken the last. */
public interface Body {
  long UNKNOWN_LENGTH = -1;

  Body EMPTY = of(ByteBuffer.allocate(0));

  /** In bytes, or {@link #UNKNOWN_LENGTH}. The server asks for no more once it has this many. */
  long length();

  /**
   * The next piece, or null at the end. A failure cuts the connection, so that the client knows it
   * has only a part.
   */
  CompletableFuture<@Nullable ByteBuffer> next();

  /**
   * A way to read again the piece that was last returned, so that the server can drop it while a
   * slow client catches up. Null if the body has none.
   */
  default @Nullable Supplier<CompletableFuture<ByteBuffer>> repeater() {
    return null;
  }

  /** The memory that it keeps besides the last piece, which counts against the server's limit. */
  default long heldBytes() {
    return 0;
  }

  /** May be sent any number of times. */
  static Body of(ByteBuffer bytes) {
    return new Body() {
      @Override
      public long length() {
        return bytes.remaining();
      }

      @Override
      public CompletableFuture<@Nullable ByteBuffer> next() {
        return CompletableFuture.completedFuture(bytes.slice());
      }
    };
  }
}
