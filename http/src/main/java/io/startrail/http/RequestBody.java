package io.startrail.http;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A request's bytes, which are read from the client only as fast as the handler asks for them. What
 * it has not taken when it gives its response is dropped.
 */
public interface RequestBody {
  RequestBody NONE = () -> CompletableFuture.completedFuture(null);

  /**
   * The next piece, or null at the end. Any thread may ask, once the last piece has come. It fails
   * with {@link HttpError} if the client is too slow, breaks the framing or leaves.
   */
  CompletableFuture<@Nullable ByteBuffer> next();
}
