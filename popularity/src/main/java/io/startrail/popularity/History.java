package io.startrail.popularity;

import static io.startrail.popularity.Table.ABSENT;

import java.util.function.IntToDoubleFunction;

/**
 * A long, decaying memory of the demand for keys, held or not. Its clock ticks once a request, so
 * it means the same on a quiet node and on a busy one.
 *
 * <p>Each request is sorted into a kind. A known key's kind is its decayed count and whether this
 * is a quick repeat. A new key has no past, so its kind is how often new keys have lately been
 * repeated, which tells a crawl from readers. A stamp is the request's tick and its kind.
 */
final class History {
  private static final int STAMP = 0;
  private static final int COUNT = 1;

  private static final int NEW_KINDS = 8;
  private static final int LEVELS = 9;
  private static final double LEVELS_PER_DOUBLING = 1.5;
  private static final int KINDS = NEW_KINDS + 2 * LEVELS;

  /** The requests that count as "quick" and as "lately". */
  private static final int RECENT = 64;

  private static final int SHORTEST_HALF_LIFE = 1024;

  private final Table keys;
  private final IntToDoubleFunction decayedCount = this::decayedCount;
  private final ReuseCurve[] curves = new ReuseCurve[KINDS];
  private long clock;
  private double newKeysLately;
  private double newKeysRepeatedLately;

  History(long maxBytes) {
    keys = new Table(2, maxBytes);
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

  /** That of the key's latest request. An unknown key passes for one just asked for. */
  long stamp(long key) {
    int row = keys.find(key);
    return row == ABSENT ? stampNow(newKind()) : keys.get(row, STAMP);
  }

  /** The hits per tick to expect from holding the block. */
  double hitDensity(long stamp) {
    return curve(stamp).hitDensity(age(stamp), clock);
  }

  /** The hits to expect from holding the block, less a rent in hits per tick. */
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

  /** The share of new keys that were repeated, in even steps up to a half. */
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
