package io.startrail.testbed.replay;

import java.util.List;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Requests in time order, from time zero. Keys and peers are numbered from zero.
 *
 * @param sizes gives a key's size in bytes; null if the trace has no sizes
 * @param skipped lines of a log that were no read of content
 */
record Trace(List<Request> requests, int keys, @Nullable IntUnaryOperator sizes, int skipped) {
  /** The size is what was sent for this request, which may be a part of the content or nothing. */
  record Request(long nanos, int peer, int key, int size) {}

  boolean hasSizes() {
    return sizes != null;
  }

  int sizeOf(int key) {
    return sizes == null ? 1 : sizes.applyAsInt(key);
  }
}
