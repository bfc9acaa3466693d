package io.startrail.popularity;

/** Values a block by its decayed demand per byte. */
final class AdaptivePolicy implements Policy {
  private static final double HALF_LIFE_PER_BLOCK = 8;

  private final HoppingWindow window;
  private final int threshold;
  private final History history;

  AdaptivePolicy(HoppingWindow window, int threshold) {
    this.window = window;
    this.threshold = threshold;
    history = new History(window.shape().historyBytes());
  }

  @Override
  public int count(long key, long peer, int heldBlocks, long now) {
    int before = window.demand(key, now);
    int demand = window.count(key, peer, now);
    if (demand > before) {
      history.record(key, HALF_LIFE_PER_BLOCK * Math.max(1, heldBlocks));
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
  public double rank(long key, int size) {
    return history.level(key) + Integer.SIZE - Math.log(Math.max(1, size)) / Math.log(2);
  }

  @Override
  public boolean displaces(double newcomer, double victim) {
    return newcomer > victim;
  }
}
