package io.startrail.testbed.link;

import java.util.concurrent.atomic.LongAdder;

/** How far behind their schedule the links ran: the part of the delay that the machine added. */
final class Lateness {
  private final LongAdder planned = new LongAdder();
  private final LongAdder late = new LongAdder();

  void add(long delayNanos, long lateNanos) {
    planned.add(delayNanos);
    late.add(lateNanos);
  }

  double shareOfDelay() {
    return Math.max(0, late.sum()) / (double) Math.max(1, planned.sum());
  }
}
