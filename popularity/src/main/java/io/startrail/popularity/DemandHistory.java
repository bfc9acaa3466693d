package io.startrail.popularity;

import static io.startrail.popularity.LongTable.ABSENT;

import java.util.function.IntToDoubleFunction;

/**
 * Predicts when a key will be requested again, whether or not its block is held. Time is counted in
 * ticks, one for each request, so it means the same on a quiet node and on a busy one.
 *
 * <p>Each request is classed into a kind, and each kind has a {@link ReuseCurve} that learns how
 * soon such requests are repeated. For a known key, the kind depends on its decaying request count
 * and on whether it was requested in the last 64 ticks. For a new key, it depends on how many new
 * keys were repeated recently. For example, during a crawl almost none are, so a new key falls into
 * a kind that predicts no hits. During a flash crowd most are, and it falls into one that predicts
 * many.
 *
 * <p>A stamp packs a request's tick and its kind into one long.
 */
final class DemandHistory {
  private static final int STAMP = 0;
  private static final int COUNT = 1;

  private static final int NEW_KINDS = 8;
  private static final int LEVELS = 9;
  private static final double LEVELS_PER_DOUBLING = 1.5;
  private static final int KINDS = NEW_KINDS + 2 * LEVELS;

  /** A repeat within this many ticks is quick, and the rate of repeats is averaged over as many. */
  private static final int RECENT = 64;

  private static final int SHORTEST_HALF_LIFE = 1024;

  private final LongTable keys;
  private final IntToDoubleFunction decayedCount = this::decayedCount;
  private final ReuseCurve[] curves = new ReuseCurve[KINDS];
  private long clock;
  private double newKeysLately;
  private double newKeysRepeatedLately;

  DemandHistory(long maxBytes) {
    keys = new LongTable(2, maxBytes);
    for (int kind = 0; kind < KINDS; kind++) {
      curves[kind] = new ReuseCurve();
    }
  }

  void record(long key) {
    clock++;
    newKeysLately -= newKeysLately / RECENT;
    newKeysRepeatedLately -= newKeysRepeatedLately / RECENT;
    int row = keys.find(key);
    if (row == ABSENT) {
      recordNew(key);
    } else {
      recordReturn(row);
    }
  }

  /** The stamp of the key's latest request. An unknown key is treated as new and requested now. */
  long stamp(long key) {
    int row = keys.find(key);
    return row == ABSENT ? stampNow(newKind()) : keys.get(row, STAMP);
  }

  /** The hits per tick to expect from holding the block. */
  double hitDensity(long stamp) {
    return curve(stamp).hitDensity(age(stamp), clock);
  }

  /**
   * The hits to expect from holding the block, less the rent: the hits per tick that another block
   * would earn in its place.
   */
  double gain(long stamp, double rent) {
    return curve(stamp).gain(age(stamp), rent, clock);
  }

  long bytes() {
    return keys.bytes();
  }

  private void recordNew(long key) {
    if (keys.isFull()) {
      keys.remove(keys.victimFor(key, decayedCount));
    }
    write(keys.add(key), 1, stampNow(newKind()));
    newKeysLately++;
  }

  private void recordReturn(int row) {
    long previous = keys.get(row, STAMP);
    curve(previous).returned(age(previous), clock);
    boolean quick = age(previous) < RECENT;
    if (quick && previous % KINDS < NEW_KINDS) {
      newKeysRepeatedLately++;
    }
    double count = decayedCount(row) + 1;
    int level = Math.min(LEVELS - 1, (int) (Math.log(count) / Math.log(2) * LEVELS_PER_DOUBLING));
    write(row, count, stampNow(NEW_KINDS + 2 * level + (quick ? 1 : 0)));
  }

  private void write(int row, double count, long stamp) {
    keys.set(row, STAMP, stamp);
    keys.set(row, COUNT, Double.doubleToRawLongBits(count));
    curve(stamp).requested(clock);
  }

  /**
   * The kind of a new key: the share of recent new keys that were repeated, in steps from 0 to 1/2.
   */
  private int newKind() {
    double repeated = newKeysRepeatedLately / Math.max(1, newKeysLately);
    return (int) Math.min(NEW_KINDS - 1, repeated * 2 * NEW_KINDS);
  }

  /** The half-life is the number of keys remembered: a larger catalogue takes longer to repeat. */
  private double decayedCount(int row) {
    double halfLives =
        (double) age(keys.get(row, STAMP)) / Math.max(SHORTEST_HALF_LIFE, keys.rows());
    return Double.longBitsToDouble(keys.get(row, COUNT)) * Math.pow(2, -halfLives);
  }

  private long stampNow(int kind) {
    return clock * KINDS + kind;
  }

  private long age(long stamp) {
    return clock - stamp / KINDS;
  }

  private ReuseCurve curve(long stamp) {
    return curves[(int) (stamp % KINDS)];
  }
}
