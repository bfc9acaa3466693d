package io.startrail.popularity;

/** Admits what is popular now, and evicts the least recently used. */
final class ThresholdPolicy implements Policy {
  private final HoppingWindow window;
  private final int threshold;
  private final double fraction;
  private long uses;

  ThresholdPolicy(HoppingWindow window, int threshold, double fraction) {
    this.window = window;
    this.threshold = threshold;
    this.fraction = fraction;
  }

  @Override
  public int count(long key, long peer, boolean held, long now) {
    return window.count(key, peer, now);
  }

  @Override
  public boolean popular(int demand, long now) {
    return demand >= threshold && (double) demand / window.traffic(now) >= fraction;
  }

  @Override
  public boolean admits(long key, long now) {
    return popular(window.demand(key, now), now);
  }

  @Override
  public void admitted() {}

  @Override
  public long stamp(long key) {
    return ++uses;
  }

  @Override
  public double worth(long stamp, int size) {
    return (double) stamp;
  }

  @Override
  public int evictionSamples() {
    return 0;
  }

  @Override
  public boolean displaces(long stamp, int size, boolean fetched, double victimWorth) {
    return true;
  }
}
