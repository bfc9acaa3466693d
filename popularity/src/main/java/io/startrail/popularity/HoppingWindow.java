package io.startrail.popularity;

import static io.startrail.popularity.LongTable.ABSENT;

import java.util.function.IntToDoubleFunction;

/**
 * Demand per key over the last few samples, the current one included.
 *
 * <p>A key's row holds its demand and a count per sample. A distinct peer is counted in the sample
 * of its latest request, so the counts add up to the distinct peers of the whole window. One asker
 * lives in the key's row and the others in a second table: most keys have one, and cost one probe.
 *
 * <p>Counts are exact until a table is full. Then rows are forgotten, which can only lower a count.
 * A sketch would be smaller, but errs upwards, and a flood would make every key popular.
 */
public final class HoppingWindow {
  // A key's row. Counts are 32 bits, two to a field: the demand, then one for each sample.
  private static final int FIRST_ASKER = 0;
  private static final int COUNTS = 1;
  private static final int DEMAND = -1;

  // FIRST_ASKER is the peer's tag above these flags.
  private static final long SAMPLE_MASK = 63;
  private static final long PRESENT = 64;
  private static final long TAG_MASK = -128;

  // A further asker's row.
  private static final int ASKED_KEY = 0;
  private static final int ASKED_IN = 1;

  private static final int PEER_GROUP_BITS = 10;

  private final WindowShape shape;
  private final LongTable keys;
  private final LongTable askers;
  private final IntToDoubleFunction keyWorth = this::keyWorth;

  /** How many keys each group of peers was first to ask for. A flooder's group stands out. */
  private final int[] rowsOpened = new int[1 << PEER_GROUP_BITS];

  private long hop;
  private long nextHopAt;
  private int sample;
  private long traffic;

  public HoppingWindow(WindowShape shape) {
    this.shape = shape;
    long groupBytes = (long) rowsOpened.length * Integer.BYTES;
    keys = new LongTable(COUNTS + shape.samples() / 2 + 1, shape.keyBytes() - groupBytes);
    askers = new LongTable(2, shape.askerBytes());
    nextHopAt = shape.hopNanos();
  }

  /** Counts one request and returns the key's demand. */
  public int count(long key, long peer, long now) {
    advance(now);
    long tag = tag(peer);
    int row = keys.find(key);
    if (row == ABSENT) {
      row = open(key, tag);
      add(row, sample, 1);
    } else if (shape.distinctPeers()) {
      countPeer(row, key, tag);
    } else if (countOf(row, DEMAND) < Integer.MAX_VALUE) {
      add(row, sample, 1);
    }
    return countOf(row, DEMAND);
  }

  public int demand(long key, long now) {
    advance(now);
    int row = keys.find(key);
    return row == ABSENT ? 0 : countOf(row, DEMAND);
  }

  /** The demand for all keys together. */
  public long traffic(long now) {
    advance(now);
    return traffic;
  }

  /** Every call does this first. On its own, it lets an idle window give its memory back. */
  public void advance(long now) {
    if (now >= nextHopAt) {
      hopTo(now / shape.hopNanos());
    }
  }

  public WindowShape shape() {
    return shape;
  }

  long bytes() {
    return keys.bytes() + askers.bytes() + (long) rowsOpened.length * Integer.BYTES;
  }

  private int open(long key, long tag) {
    if (keys.isFull()) {
      int victim = keys.victimFor(key, keyWorth);
      traffic -= countOf(victim, DEMAND);
      rowsOpened[group(keys.get(victim, FIRST_ASKER))]--;
      keys.remove(victim);
    }
    int row = keys.add(key);
    keys.set(row, FIRST_ASKER, tag | PRESENT | sample);
    rowsOpened[group(tag)]++;
    return row;
  }

  /** Lowest demand goes first and, among equals, the key of the peer that opened the most rows. */
  private double keyWorth(int row) {
    int opened = rowsOpened[group(keys.get(row, FIRST_ASKER))];
    // In powers of two, so that chance differences between ordinary peers decide nothing.
    return (double) countOf(row, DEMAND) * Long.SIZE + Integer.numberOfLeadingZeros(opened);
  }

  private void countPeer(int row, long key, long tag) {
    long first = keys.get(row, FIRST_ASKER);
    if ((first & TAG_MASK) == tag) {
      if ((first & PRESENT) != 0) {
        withdraw(row, (int) (first & SAMPLE_MASK));
      }
      keys.set(row, FIRST_ASKER, tag | PRESENT | sample);
    } else {
      long pair = key + tag;
      int asker = askers.find(pair);
      if (asker == ABSENT) {
        asker = addAsker(pair, key);
      } else {
        withdraw(row, (int) askers.get(asker, ASKED_IN));
      }
      askers.set(asker, ASKED_IN, sample);
    }
    add(row, sample, 1);
  }

  private int addAsker(long pair, long key) {
    if (askers.isFull()) {
      // A forgotten asker takes its count along, or it could be counted twice.
      int victim = askers.victimFor(pair, any -> 0);
      int row = keys.find(askers.get(victim, ASKED_KEY));
      if (row != ABSENT) {
        withdraw(row, (int) askers.get(victim, ASKED_IN));
      }
      askers.remove(victim);
    }
    int asker = askers.add(pair);
    askers.set(asker, ASKED_KEY, key);
    return asker;
  }

  private void withdraw(int row, int from) {
    // Zero where the key was forgotten and opened again since the peer asked.
    if (countOf(row, from) > 0) {
      add(row, from, -1);
    }
  }

  private void hopTo(long target) {
    long expired = samplesAfter(hop, Math.min(target - hop, shape.samples()));
    hop = target;
    sample = (int) (hop % shape.samples());
    nextHopAt = (hop + 1) * shape.hopNanos();
    keys.removeIf(row -> expire(row, expired));
    askers.removeIf(row -> (expired >>> askers.get(row, ASKED_IN) & 1) != 0);
  }

  /** One bit for each sample that the next hops will reuse. */
  private long samplesAfter(long from, long hops) {
    long bits = 0;
    for (long step = 1; step <= hops; step++) {
      bits |= 1L << ((from + step) % shape.samples());
    }
    return bits;
  }

  /** Returns whether nothing is left of the key. */
  private boolean expire(int row, long expired) {
    for (long bits = expired; bits != 0; bits &= bits - 1) {
      int old = Long.numberOfTrailingZeros(bits);
      add(row, old, -countOf(row, old));
    }
    long first = keys.get(row, FIRST_ASKER);
    if ((expired >>> (first & SAMPLE_MASK) & 1) != 0) {
      keys.set(row, FIRST_ASKER, first & ~PRESENT);
    }
    if (countOf(row, DEMAND) > 0) {
      return false;
    }
    rowsOpened[group(first)]--;
    return true;
  }

  private void add(int row, int to, long amount) {
    keys.increase(row, field(to), amount << shift(to));
    keys.increase(row, field(DEMAND), amount);
    traffic += amount;
  }

  private int countOf(int row, int count) {
    return (int) (keys.get(row, field(count)) >>> shift(count));
  }

  private static int field(int count) {
    return COUNTS + ((count + 1) >> 1);
  }

  private static int shift(int count) {
    return ((count + 1) & 1) * Integer.SIZE;
  }

  private static int group(long tag) {
    return (int) (tag >>> (Long.SIZE - PEER_GROUP_BITS));
  }

  /**
   * Scrambles a peer's fingerprint. An asker's row is found by key + tag, and regular keys and
   * peers would otherwise collide.
   */
  private static long tag(long peer) {
    long mixed = (peer ^ peer >>> 32) * 0xd6e8feb86659fd93L;
    return (mixed ^ mixed >>> 32) * 0xd6e8feb86659fd93L & TAG_MASK;
  }
}
