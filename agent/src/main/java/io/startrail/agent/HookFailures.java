package io.startrail.agent;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Counts the JVM's hook failures and logs at most one a minute. They happen on network threads,
 * which must not wait for stderr, so the line is left to a node's thread while there is one.
 */
final class HookFailures {
  private static final long QUIET_NANOS = Duration.ofMinutes(1).toNanos();

  private record Failure(String where, Throwable cause) {}

  private final Log log;
  private final LongSupplier clock;
  private final AtomicLong count = new AtomicLong();
  private final AtomicLong quietUntil;
  private final AtomicInteger reporters = new AtomicInteger();
  private final AtomicReference<@Nullable Failure> unreported = new AtomicReference<>();

  HookFailures(Log log, LongSupplier clock) {
    this.log = log;
    this.clock = clock;
    this.quietUntil = new AtomicLong(clock.getAsLong());
  }

  void record(String where, Throwable cause) {
    count.incrementAndGet();
    unreported.compareAndSet(null, new Failure(where, cause));
    if (reporters.get() == 0) {
      report();
    }
  }

  long count() {
    return count.get();
  }

  /** The caller promises to call {@link #report} regularly until it leaves. */
  void reporterJoined() {
    reporters.incrementAndGet();
  }

  void reporterLeft() {
    reporters.decrementAndGet();
    report();
  }

  void report() {
    long now = clock.getAsLong();
    long until = quietUntil.get();
    if (unreported.get() == null
        || now - until < 0
        || !quietUntil.compareAndSet(until, now + QUIET_NANOS)) {
      return;
    }
    Failure failure = unreported.getAndSet(null);
    if (failure != null) {
      log.line(
          "hook error in "
              + failure.where()
              + " ("
              + count()
              + " so far; the host went on): "
              + Log.describe(failure.cause()));
    }
  }
}
