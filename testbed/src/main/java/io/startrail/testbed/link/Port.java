package io.startrail.testbed.link;

import io.netty.util.concurrent.EventExecutor;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/** A running node's uplink, driven by the one event loop that all its connections live on. */
final class Port {
  private final Uplink<LongConsumer> uplink;
  private final LongSupplier clock;
  private final Alarm alarm;
  private boolean draining;

  Port(double bytesPerSecond, EventExecutor loop, LongSupplier clock) {
    this.uplink = new Uplink<>(bytesPerSecond, clock.getAsLong());
    this.clock = clock;
    this.alarm = new Alarm(loop, clock, this::drain);
  }

  Uplink<LongConsumer>.Flow newFlow() {
    return uplink.newFlow();
  }

  /** Tells {@code onSent} the time at which the last of the bytes left. */
  void send(Uplink<LongConsumer>.Flow flow, int bytes, LongConsumer onSent) {
    flow.offer(onSent, bytes, clock.getAsLong());
    drain();
  }

  void abandon(Uplink<LongConsumer>.Flow flow) {
    flow.abandon(clock.getAsLong());
    alarm.ringBy(uplink.nextNanos());
  }

  private void drain() {
    if (draining) {
      return;
    }
    draining = true;
    try {
      long horizon = clock.getAsLong() + Alarm.EARLY_NANOS;
      // Stepping only as far as each finish keeps the uplink's clock from running ahead of ours.
      for (long next = uplink.nextNanos(); next <= horizon; next = uplink.nextNanos()) {
        Uplink.Sent<LongConsumer> sent = uplink.poll(next);
        if (sent != null) {
          sent.packet().accept(sent.nanos());
        }
      }
    } finally {
      draining = false;
    }
    alarm.ringBy(uplink.nextNanos());
  }
}
