package io.startrail.gateway;

import io.startrail.http.Body;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Tells the size of each piece as it is handed to the connection, and not when it is repeated. */
record CountedBody(Body body, IntConsumer onPiece) implements Body {
  @Override
  public long length() {
    return body.length();
  }

  @Override
  public CompletableFuture<@Nullable ByteBuffer> next() {
    return body.next()
        .whenComplete(
            (piece, failure) -> {
              if (piece != null) {
                onPiece.accept(piece.remaining());
              }
            });
  }

  @Override
  public @Nullable Supplier<CompletableFuture<ByteBuffer>> repeater() {
    return body.repeater();
  }

  @Override
  public long heldBytes() {
    return body.heldBytes();
  }
}
