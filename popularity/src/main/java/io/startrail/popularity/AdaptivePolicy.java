package io.startrail.popularity;

/**
 * Values a block by the hits per byte that blocks like it went on to earn, and puts a price on
 * fetching.
 *
 * <p>Ranking by hit density follows LHD (Beckmann, Chen and Cidon). An ordinary cache has the block
 * in hand when it decides; a bystander must first download it. So a newcomer has to beat its victim
 * by a price, in hits. The price rises while fetches exceed a share of the misses and falls
 * otherwise, which spends that budget on the most promising blocks.
 */
final class AdaptivePolicy implements Policy {
  private static final int EVICTION_SAMPLES = 48;

  /** A little under half, because filling an empty cache takes a fetch for every miss. */
  private static final double FETCHES_PER_MISS = 0.47;

  /** A thousand fetches over the budget multiply the price by e. */
  private static final double PRICE_STEP = 0.001;

  private static final double LOWEST_PRICE = 1.0 / 32;

  /** A fetch that is more likely than not to be repaid is made whatever the budget. */
  private static final double HIGHEST_PRICE = 1.0 / 2;

  private final HoppingWindow window;
  private final int threshold;
  private final History history;
  private double price = Math.sqrt(LOWEST_PRICE * HIGHEST_PRICE);

  AdaptivePolicy(HoppingWindow window, int threshold) {
    this.window = window;
    this.threshold = threshold;
    history = new History(window.shape().historyBytes());
  }

  @Override
  public int count(long key, long peer, boolean held, long now) {
    int before = window.demand(key, now);
    int demand = window.count(key, peer, now);
    // A peer that repeats itself within the window is no news here either.
    if (demand > before) {
      history.record(key);
      if (!held) {
        spend(-FETCHES_PER_MISS);
      }
    }
    return demand;
  }

  @Override
  public boolean popular(int demand, long now) {
    return demand >= threshold;
  }

  @Override
  public boolean admits(long key, long now) {
    return window.demand(key, now) > 0;
  }

  @Override
  public void admitted() {
    spend(1);
  }

  @Override
  public long stamp(long key) {
    return history.stamp(key);
  }

  @Override
  public double worth(long stamp, int size) {
    return stamp < 0 ? (double) stamp : history.hitDensity(stamp) / Math.max(1, size);
  }

  @Override
  public int evictionSamples() {
    return EVICTION_SAMPLES;
  }

  @Override
  public boolean displaces(long stamp, int size, boolean fetched, double victimWorth) {
    double rent = Math.max(0, victimWorth) * Math.max(1, size);
    return history.gain(stamp, rent) > (fetched ? 0 : price);
  }

  private void spend(double fetches) {
    double moved = price * Math.exp(PRICE_STEP * fetches);
    price = Math.min(HIGHEST_PRICE, Math.max(LOWEST_PRICE, moved));
  }
}
