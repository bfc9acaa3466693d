package io.startrail.cache.index;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;

/**
 * The blocks that a walk has met. A site may have many more than the cache holds, so this is an
 * open-addressed table of 8-byte fingerprints. The same bytes may be linked both as raw data and as
 * a node with links, and count as new in each form, since only the second is followed further.
 */
public final class SeenBlocks {
  private static final long EMPTY = 0;

  private final long seed;
  private long[] slots = new long[16];
  private int size;

  public SeenBlocks(long seed) {
    this.seed = seed;
  }

  /** Returns whether it is new. */
  public boolean add(Cid cid) {
    long mark = mark(cid.multihash(), cid.codec() == Cid.RAW);
    int slot = slotOf(mark);
    if (slots[slot] == mark) {
      return false;
    }
    slots[slot] = mark;
    if (++size > slots.length / 4 * 3) {
      grow();
    }
    return true;
  }

  public boolean contains(Multihash key) {
    long mark = mark(key, false);
    return slots[slotOf(mark)] != EMPTY || slots[slotOf(mark | 1)] != EMPTY;
  }

  public int size() {
    return size;
  }

  /** The fingerprint, then a bit that keeps it from being EMPTY, then a bit for the raw codec. */
  private long mark(Multihash key, boolean raw) {
    return key.fingerprint(seed) << 2 | 2 | (raw ? 1 : 0);
  }

  private int slotOf(long mark) {
    int mask = slots.length - 1;
    int slot = (int) (mark >>> 2) & mask;
    while (slots[slot] != EMPTY && slots[slot] != mark) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    for (long mark : old) {
      if (mark != EMPTY) {
        slots[slotOf(mark)] = mark;
      }
    }
  }
}
