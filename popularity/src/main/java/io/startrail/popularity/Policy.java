package io.startrail.popularity;

/** Decides, from a window's demand, what to fetch, what to pin and what to give up first. */
public interface Policy {
  /** Popular at a fixed demand. */
  static Policy window(HoppingWindow window, int threshold) {
    return new ThresholdPolicy(window, threshold, 0);
  }

  /** Popular at a fixed demand that is also at least a fraction of the window's traffic. */
  static Policy share(HoppingWindow window, int threshold, double fraction) {
    return new ThresholdPolicy(window, threshold, fraction);
  }

  /** Pins as {@link #window} does, but admits and evicts by a longer memory of demand. */
  static Policy adaptive(HoppingWindow window, int threshold) {
    return new AdaptivePolicy(window, threshold);
  }

  /** Counts a request for a block that is held or not, and returns the window's demand. */
  int count(long key, long peer, boolean held, long now);

  /** Whether a key with this demand deserves a pin. */
  boolean popular(int demand, long now);

  /** Whether the key is worth fetching into free room. */
  boolean admits(long key, long now);

  /** Notes that a block which was asked for has been fetched and stored. */
  void admitted();

  /**
   * A number for the caller to store with a block that is used now, and later pass to {@link
   * #worth}. Later uses have higher stamps. No policy gives a negative one, so a caller may use
   * those for blocks that are to be evicted before all others.
   */
  long stamp(long key);

  /** The block of least worth is evicted first. */
  double worth(long stamp, int size);

  /**
   * How many random blocks to compare with the least recently used one when evicting. Zero if that
   * one is always worth least.
   */
  int evictionSamples();

  /**
   * Whether a new block may evict one that is worth {@code victimWorth}. If it is not yet {@code
   * fetched}, the policy may count the cost of fetching it too.
   */
  boolean displaces(long stamp, int size, boolean fetched, double victimWorth);
}
