package io.startrail.popularity;

/**
 * For one kind of request: how likely the key is to be requested again, and after how long.
 *
 * <p>It is a decaying histogram of the ticks between a request and its repeat. From that it works
 * out what a block of a given age is still worth. For example, if half of the repeats come within
 * 100 ticks and almost none later, a block of age 10 is worth keeping and one of age 1,000 is not.
 */
final class ReuseCurve {
  /** Ages fall into bands of half a doubling, up to 2^32 ticks. */
  private static final int BANDS = 64;

  private static final double HALF_LIFE_TICKS = 32_768;
  private static final int TICKS_PER_REFRESH = 256;

  private final float[] returns = new float[BANDS];
  private double requests;
  private long refreshedAt = -TICKS_PER_REFRESH;

  // Derived at each refresh. For one request: the chance that its key next returns in a band, the
  // ticks that it is expected to wait there, and the best hits per tick from there on.
  private final float[] chance = new float[BANDS];
  private final float[] waiting = new float[BANDS];
  private final float[] density = new float[BANDS];

  void requested(long clock) {
    refresh(clock);
    requests++;
  }

  void returned(long age, long clock) {
    refresh(clock);
    returns[band(age)]++;
  }

  double hitDensity(long age, long clock) {
    refresh(clock);
    return density[band(age)];
  }

  /** The expected hits less the rent for each tick, if the block is evicted at the best moment. */
  double gain(long age, double rent, long clock) {
    refresh(clock);
    double sum = 0;
    double best = 0;
    for (int band = band(age); band < BANDS; band++) {
      sum += chance[band] - rent * waiting[band];
      best = Math.max(best, sum);
    }
    return best;
  }

  private void refresh(long clock) {
    if (clock - refreshedAt < TICKS_PER_REFRESH) {
      return;
    }
    float kept = (float) Math.pow(2, (refreshedAt - clock) / HALF_LIFE_TICKS);
    refreshedAt = clock;
    requests *= kept;
    double outstanding = 1;
    for (int band = 0; band < BANDS; band++) {
      returns[band] *= kept;
      // A prior for when there is little data: two requests, one of which is repeated at any age.
      double estimate = (returns[band] + 1.0 / BANDS) / (requests + 2);
      // Decay can leave more returns than requests. Some must always remain outstanding.
      double share = Math.min(estimate, outstanding / 2);
      chance[band] = (float) share;
      waiting[band] = (float) ((outstanding - share / 2) * width(band));
      outstanding -= share;
    }
    for (int band = 0; band < BANDS; band++) {
      density[band] = (float) bestDensityFrom(band);
    }
  }

  private double bestDensityFrom(int first) {
    double hits = 0;
    double ticks = 0;
    double best = 0;
    for (int band = first; band < BANDS; band++) {
      hits += chance[band];
      ticks += waiting[band];
      best = Math.max(best, hits / ticks);
    }
    return best;
  }

  /** The band of an age: twice the position of its top bit, plus the bit below that. */
  private static int band(long age) {
    long doubled = (age + 1) * 2;
    int top = Long.SIZE - 1 - Long.numberOfLeadingZeros(doubled);
    return Math.min(BANDS - 1, 2 * (top - 1) + (int) ((doubled >>> (top - 1)) & 1));
  }

  private static double width(int band) {
    return Math.scalb(0.5, band / 2);
  }
}
