package io.startrail.testbed.plan;

import java.util.Arrays;
import java.util.Random;

/** Picks an item by rank, with weights that fall as a power of the rank. */
final class RankDistribution {
  private final double[] cumulative;

  private RankDistribution(int items, double exponent) {
    cumulative = new double[items];
    Arrays.setAll(cumulative, rank -> Math.pow(rank + 1, -exponent));
    for (int rank = 1; rank < items; rank++) {
      cumulative[rank] += cumulative[rank - 1];
    }
  }

  static RankDistribution uniform(int items) {
    return new RankDistribution(items, 0);
  }

  /** Finds by bisection the exponent at which a fifth of the items draws four fifths. */
  static RankDistribution pareto(int items) {
    int hot = Math.max(1, Math.round(items / 5f));
    double low = 0;
    double high = 8;
    while (high - low > 1e-6) {
      double exponent = (low + high) / 2;
      double[] sums = new RankDistribution(items, exponent).cumulative;
      if (sums[hot - 1] < 0.8 * sums[items - 1]) {
        low = exponent;
      } else {
        high = exponent;
      }
    }
    return new RankDistribution(items, low);
  }

  int pick(Random random) {
    double point = random.nextDouble() * cumulative[cumulative.length - 1];
    int found = Arrays.binarySearch(cumulative, point);
    return found >= 0 ? found : -found - 1;
  }
}
