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

  /** Counts a request, made while this many blocks are held, and returns the window's demand. */
  int count(long key, long peer, int heldBlocks, long now);

  /** Whether a key with this demand deserves a pin. */
  boolean popular(int demand, long now);

  /** Whether the key is worth fetching into free room. */
  boolean admits(long key, long now);

  /**
   * A block's place in the eviction order if it is used now: the lowest goes first. Ranks taken at
   * different times compare, and none is negative.
   */
  double rank(long key, int size);

  /** Whether a newcomer of one rank may evict a block of another. */
  boolean displaces(double newcomer, double victim);
}
