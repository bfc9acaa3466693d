package io.startrail.popularity;

/**
 * What a window counts, for how long, and in how much memory. The memory covers the window, a
 * policy's longer history, and the old copy of a table while it grows.
 */
public record WindowShape(long hopNanos, int samples, boolean distinctPeers, long maxBytes) {
  public WindowShape {
    if (hopNanos < 1 || samples < 1 || samples > Long.SIZE) {
      throw new IllegalArgumentException("a window needs a positive hop and 1 to 64 samples");
    }
  }

  public long spanNanos() {
    return hopNanos * samples;
  }

  long keyBytes() {
    return maxBytes * 6 / 16;
  }

  long askerBytes() {
    return maxBytes * 3 / 16;
  }

  long historyBytes() {
    return maxBytes * 4 / 16;
  }
}
