package io.startrail.popularity;

import static io.startrail.popularity.Table.ABSENT;

import java.util.function.IntToDoubleFunction;

/** Demand that decays, kept as a logarithm on a rising scale so that no row is ever rewritten. */
final class History {
  private final Table keys;
  private final IntToDoubleFunction levelAt = this::levelAt;
  private double clock;

  History(long maxBytes) {
    keys = new Table(1, maxBytes);
  }

  void record(long key, double halfLife) {
    clock += 1 / halfLife;
    int row = keys.find(key);
    double level = clock;
    if (row != ABSENT) {
      level += Math.log1p(Math.pow(2, levelAt(row) - clock)) / Math.log(2);
    } else {
      if (keys.isFull()) {
        keys.remove(keys.victimFor(key, levelAt));
      }
      row = keys.add(key);
    }
    keys.set(row, 0, Double.doubleToRawLongBits(level));
  }

  double level(long key) {
    int row = keys.find(key);
    return row == ABSENT ? clock : levelAt(row);
  }

  private double levelAt(int row) {
    return Double.longBitsToDouble(keys.get(row, 0));
  }
}
