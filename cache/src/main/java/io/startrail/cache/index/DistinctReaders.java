package io.startrail.cache.index;

import io.startrail.cache.report.CachedFile;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;

/**
 * Counts distinct readers in bounded memory. It keeps only the lowest of their fingerprints, so it
 * is exact until it has to drop one. From then on it estimates, as fingerprints are spread evenly:
 * if 64 of them lie in the lowest tenth of their range, there are about 640 readers.
 */
public final class DistinctReaders {
  private static final int KEPT_FOR_A_FILE = CachedFile.ESTIMATED_READERS;
  private static final int EMPTY_BYTES = 40;

  /** The most that a file's instance takes. */
  static final int BYTES = EMPTY_BYTES + KEPT_FOR_A_FILE * Integer.BYTES;

  /** Every fingerprint below the ceiling, in ascending order. */
  private int[] lowest = {};

  /** The lowest fingerprint that was dropped. */
  private int ceiling = Integer.MAX_VALUE;

  /** Reads what {@link #writeTo} wrote. */
  public static DistinctReaders readFrom(DataInput in) throws IOException {
    DistinctReaders readers = new DistinctReaders();
    readers.ceiling = in.readInt();
    readers.lowest = new int[in.readUnsignedShort()];
    int before = -1;
    for (int i = 0; i < readers.lowest.length; i++) {
      readers.lowest[i] = in.readInt();
      if (readers.lowest[i] <= before || readers.lowest[i] >= readers.ceiling) {
        throw new IOException("its readers are out of order");
      }
      before = readers.lowest[i];
    }
    return readers;
  }

  public void writeTo(DataOutput out) throws IOException {
    out.writeInt(ceiling);
    out.writeShort(lowest.length);
    for (int value : lowest) {
      out.writeInt(value);
    }
  }

  void add(long fingerprint) {
    add(fingerprint, KEPT_FOR_A_FILE);
  }

  public void add(long fingerprint, int mostKept) {
    int value = (int) (fingerprint >>> 33);
    int at = value < ceiling ? -Arrays.binarySearch(lowest, value) - 1 : -1;
    if (at >= 0) {
      lowest = Arrays.copyOf(lowest, lowest.length + 1);
      System.arraycopy(lowest, at, lowest, at + 1, lowest.length - at - 1);
      lowest[at] = value;
      keepAtMost(mostKept);
    }
  }

  public void keepAtMost(int fingerprints) {
    if (lowest.length > fingerprints) {
      ceiling = lowest[fingerprints];
      lowest = Arrays.copyOf(lowest, fingerprints);
    }
  }

  public boolean isEstimate() {
    return ceiling < Integer.MAX_VALUE;
  }

  public int count() {
    double estimate = (double) lowest.length * Integer.MAX_VALUE / Math.max(1, ceiling);
    return isEstimate() ? (int) Math.max(lowest.length + 1, estimate) : lowest.length;
  }

  public long heapBytes() {
    return EMPTY_BYTES + (long) lowest.length * Integer.BYTES;
  }
}
