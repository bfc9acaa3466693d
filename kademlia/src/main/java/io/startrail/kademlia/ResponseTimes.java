package io.startrail.kademlia;

import java.time.Duration;

/** How long an answer may take before it counts as slow, estimated as TCP's timeout is. */
final class Patience {
  private static final Duration AT_FIRST = Duration.ofSeconds(1);
  private static final Duration LEAST = Duration.ofMillis(200);
  private static final Duration MOST = Duration.ofMillis(2500);

  private final Scheduler scheduler;
  private long mean = -1;
  private long deviation;

  Patience(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  void observe(long nanos) {
    if (mean < 0) {
      mean = nanos;
      deviation = nanos / 2;
    } else {
      deviation += (Math.abs(nanos - mean) - deviation) / 8;
      mean += (nanos - mean) / 8;
    }
  }

  long nanos() {
    long estimate = mean < 0 ? scheduler.unhurried(AT_FIRST) : mean + 4 * deviation;
    return Math.max(scheduler.unhurried(LEAST), Math.min(scheduler.unhurried(MOST), estimate));
  }
}
