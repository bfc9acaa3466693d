package io.startrail.cache.space;

import java.util.Arrays;

/** Counts distinct peers: exactly up to 64, and beyond that from the 64 lowest fingerprints. */
final class Readers {
  private static final int KEPT = 64;

  /** The most that one instance takes. */
  static final int BYTES = 32 + KEPT * Integer.BYTES;

  private int[] lowest = {};

  void add(long fingerprint) {
    int value = (int) (fingerprint >>> 33);
    int at = -Arrays.binarySearch(lowest, value) - 1;
    if (at >= 0 && at < KEPT) {
      lowest = lowest.length == KEPT ? lowest : Arrays.copyOf(lowest, lowest.length + 1);
      System.arraycopy(lowest, at, lowest, at + 1, lowest.length - at - 1);
      lowest[at] = value;
    }
  }

  int count() {
    return lowest.length < KEPT
        ? lowest.length
        : (int) Math.max(KEPT, (KEPT - 1.0) * Integer.MAX_VALUE / lowest[KEPT - 1]);
  }
}
