package io.startrail.popularity;

/**
 * Keeps the blocks that are expected to earn the most hits per byte, and limits how many it
 * fetches.
 *
 * <p>The ranking follows LHD, least hit density (Beckmann, Chen and Cidon): {@link DemandHistory}
 * predicts a block's hits from how blocks with similar requests fared. An ordinary cache already
 * has a block when it decides to keep it, but this one must first download it. So a new block must
 * be expected to earn more hits than the one it would evict, by a margin called the price.
 *
 * <p>The price rises while there are more fetches than 47% of the misses, and falls otherwise. For
 * example, at a price of 0.25 a block that should gain 0.3 hits is fetched, and one that should
 * gain 0.2 is not. If too many blocks pass, the price climbs until only the most promising do.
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
  private final DemandHistory history;
  private double price = Math.sqrt(LOWEST_PRICE * HIGHEST_PRICE);

  AdaptivePolicy(HoppingWindow window, int threshold) {
    this.window = window;
    this.threshold = threshold;
    history = new DemandHistory(window.shape().historyBytes());
  }

  @Override
  public int count(long key, long peer, boolean held, long now) {
    int before = window.demand(key, now);
    int demand = window.count(key, peer, now);
    // A peer that asks again within the window adds no demand, so the history ignores it too.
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
