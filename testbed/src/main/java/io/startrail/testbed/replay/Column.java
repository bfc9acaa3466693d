package io.startrail.testbed.replay;

import java.util.ArrayList;
import java.util.List;

/** A growing list of ints, in chunks, so that growing never needs a second copy. */
final class Column {
  private static final int CHUNK = 1 << 14;

  private final List<int[]> chunks = new ArrayList<>();
  private int size;

  void add(int value) {
    if (size % CHUNK == 0) {
      chunks.add(new int[CHUNK]);
    }
    set(size++, value);
  }

  /** Takes two places. A column holds ints or longs, never both. */
  void addLong(long value) {
    add((int) (value >>> Integer.SIZE));
    add((int) value);
  }

  int get(int index) {
    return chunks.get(index / CHUNK)[index % CHUNK];
  }

  long getLong(int index) {
    return (long) get(2 * index) << Integer.SIZE | Integer.toUnsignedLong(get(2 * index + 1));
  }

  void set(int index, int value) {
    chunks.get(index / CHUNK)[index % CHUNK] = value;
  }

  int size() {
    return size;
  }
}
