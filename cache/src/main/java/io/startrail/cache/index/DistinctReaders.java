package io.startrail.cache.index;

import io.startrail.cache.report.CachedFile;
import java.util.Arrays;

/**
 * Counts the distinct peers that read a file, in bounded memory. It keeps the 64 lowest of their
 * fingerprints, so it is exact up to 64. Beyond that it estimates, as fingerprints are spread
 * evenly: if the 64th lowest lies a tenth of the way up their range, there are about 640 peers.
 */
final class DistinctReaders {
  private static final int KEPT = CachedFile.ESTIMATED_READERS;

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
