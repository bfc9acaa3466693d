package io.startrail.popularity;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/**
 * A bounded hash table of fixed-width rows in one long array, with linear probing. A row is named
 * by its offset, which holds only until the next add or removal.
 *
 * <p>Library maps cost an object per entry or hold a single value. Here a row is a cache line or
 * less, and the table allocates only when it doubles or halves.
 */
final class LongTable {
  static final int ABSENT = -1;

  private static final int FEWEST_SLOTS = 32;
  private static final int EVICTION_CANDIDATES = 8;
  private static final long SPREAD = 0x9e3779b97f4a7c15L;

  private final int width;
  private final int mostSlots;

  /**
   * The table has mostSlots >> halvings slots. So while it grows, the old array is at most half the
   * full size.
   */
  private int halvings;

  private int slots;
  private int rows;
  private long[] cells = {};

  LongTable(int fields, long maxBytes) {
    width = fields + 1;
    mostSlots = (int) Math.max(4, maxBytes / Long.BYTES / width);
    while (canHalve()) {
      halvings++;
    }
    resize();
  }

  int find(long key) {
    long stored = stored(key);
    for (int row = home(stored); cells[row] != 0; row = next(row)) {
      if (cells[row] == stored) {
        return row;
      }
    }
    return ABSENT;
  }

  /** Adds a row of zeros. The key must be absent and the table not full. */
  int add(long key) {
    if (rows >= rowsIn(slots)) {
      halvings--;
      resize();
    }
    int row = freeRow(stored(key));
    cells[row] = stored(key);
    rows++;
    return row;
  }

  long get(int row, int field) {
    return cells[row + 1 + field];
  }

  void set(int row, int field, long value) {
    cells[row + 1 + field] = value;
  }

  void increase(int row, int field, long amount) {
    cells[row + 1 + field] += amount;
  }

  /**
   * Chooses a row to evict: the one of least worth among a few near the key's slot. They are a
   * random sample, and already in the CPU's cache.
   */
  int victimFor(long key, IntToDoubleFunction worth) {
    int victim = ABSENT;
    double least = 0;
    int seen = 0;
    for (int row = home(stored(key)); seen < EVICTION_CANDIDATES; row = next(row)) {
      if (cells[row] != 0) {
        seen++;
        double value = worth.applyAsDouble(row);
        if (victim == ABSENT || value < least) {
          victim = row;
          least = value;
        }
      }
    }
    return victim;
  }

  /** Closes the gap by moving later rows back, so that no tombstones build up. */
  void remove(int row) {
    int gap = row;
    for (int later = next(row); cells[later] != 0; later = next(later)) {
      if (distance(home(cells[later]), later) >= distance(gap, later)) {
        System.arraycopy(cells, later, cells, gap, width);
        gap = later;
      }
    }
    Arrays.fill(cells, gap, gap + width, 0);
    rows--;
  }

  /**
   * Removes the matching rows, and shrinks if mostly empty. A row that stays may be tested twice.
   */
  void removeIf(IntPredicate dead) {
    // Sized for the load just seen, or a table that empties on every sweep would regrow each time.
    boolean oversized = rows < slots / 8 && canHalve();
    for (int row = 0; row < cells.length; row += width) {
      while (cells[row] != 0 && dead.test(row)) {
        remove(row);
      }
    }
    if (oversized) {
      do {
        halvings++;
      } while (rows < (mostSlots >> halvings) / 8 && canHalve());
      resize();
    }
  }

  boolean isFull() {
    return rows >= rowsIn(mostSlots);
  }

  int rows() {
    return rows;
  }

  long bytes() {
    return (long) cells.length * Long.BYTES;
  }

  private boolean canHalve() {
    return mostSlots >> (halvings + 1) >= FEWEST_SLOTS;
  }

  private void resize() {
    long[] old = cells;
    slots = mostSlots >> halvings;
    cells = new long[slots * width];
    for (int row = 0; row < old.length; row += width) {
      if (old[row] != 0) {
        System.arraycopy(old, row, cells, freeRow(old[row]), width);
      }
    }
  }

  private int freeRow(long stored) {
    int row = home(stored);
    while (cells[row] != 0) {
      row = next(row);
    }
    return row;
  }

  private int home(long stored) {
    long hash = (stored * SPREAD) >>> Integer.SIZE;
    return (int) ((hash * slots) >>> Integer.SIZE) * width;
  }

  private int next(int row) {
    return row + width == cells.length ? 0 : row + width;
  }

  private int distance(int from, int to) {
    return to >= from ? to - from : to - from + cells.length;
  }

  private static int rowsIn(int slots) {
    return slots - slots / 4;
  }

  /** Zero marks a free slot. */
  private static long stored(long key) {
    return key == 0 ? SPREAD : key;
  }
}
