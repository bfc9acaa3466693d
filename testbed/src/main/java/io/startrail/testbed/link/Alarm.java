package io.startrail.testbed.link;

import io.netty.util.concurrent.EventExecutor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Runs a task on an event loop at the earliest of the times asked for. */
final class Alarm {
  /** Netty rounds a wait up to a millisecond. Firing this much early makes the mean error zero. */
  static final long EARLY_NANOS = 500_000;

  private final EventExecutor loop;
  private final LongSupplier clock;
  private final Runnable task;
  private @Nullable Future<?> pending;
  private long due = Long.MAX_VALUE;

  Alarm(EventExecutor loop, LongSupplier clock, Runnable task) {
    this.loop = loop;
    this.clock = clock;
    this.task = task;
  }

  void ringBy(long nanos) {
    if (nanos >= due) {
      return;
    }
    if (pending != null) {
      pending.cancel(false);
    }
    due = nanos;
    long wait = nanos - EARLY_NANOS - clock.getAsLong();
    pending = loop.schedule(this::ring, wait, TimeUnit.NANOSECONDS);
  }

  private void ring() {
    pending = null;
    due = Long.MAX_VALUE;
    task.run();
  }
}
