package io.startrail.kademlia;

import java.time.Duration;

/**
 * Learns how long an answer may take before it counts as slow: the mean time plus four mean
 * deviations, as in TCP's retransmission timeout. With a mean of 100 ms and a deviation of 50 ms, a
 * request is slow after 300 ms.
 */
final class ResponseTimes {
  private static final Duration AT_FIRST = Duration.ofSeconds(1);
  private static final Duration LEAST = Duration.ofMillis(200);
  private static final Duration MOST = Duration.ofMillis(2500);

  private final Scheduler scheduler;
  private long mean = -1;
  private long deviation;

  ResponseTimes(Scheduler scheduler) {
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

  long slowAfter() {
    long estimate = mean < 0 ? scheduler.unhurried(AT_FIRST) : mean + 4 * deviation;
    return Math.max(scheduler.unhurried(LEAST), Math.min(scheduler.unhurried(MOST), estimate));
  }
}
