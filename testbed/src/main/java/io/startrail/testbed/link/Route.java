package io.startrail.testbed.link;

import java.util.SplittableRandom;

/** The way from one node to another: its delay in real time, and where its bytes are counted. */
final class Route {
  private final NodeAttachment from;
  private final boolean local;
  private final long latencyNanos;
  private final double jitter;
  private final SplittableRandom random;
  private final Lateness lateness;

  Route(
      NodeAttachment from,
      boolean local,
      long latencyNanos,
      double jitter,
      long seed,
      Lateness lateness) {
    this.from = from;
    this.local = local;
    this.latencyNanos = latencyNanos;
    this.jitter = jitter;
    this.random = new SplittableRandom(seed);
    this.lateness = lateness;
  }

  long latencyNanos() {
    return latencyNanos;
  }

  long nextDelayNanos() {
    return Math.round(latencyNanos * (1 + jitter * random.nextDouble(-1, 1)));
  }

  void carried(int bytes) {
    from.count(bytes, local);
  }

  void arrived(long delayNanos, long lateNanos) {
    lateness.add(delayNanos, lateNanos);
  }
}
