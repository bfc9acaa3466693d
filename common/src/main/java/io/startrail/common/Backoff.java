package io.startrail.common;

import java.time.Duration;

/**
 * Exponential back-off: a wait that doubles with each failure in a row, up to a limit. From 2 s to
 * one minute, the waits are 2, 4, 8, 16, 32, 60, 60 and so on. Not thread-safe.
 */
public final class Backoff {
  private static final Duration USUAL_FIRST = Duration.ofSeconds(2);

  private final long first;
  private final long longest;
  private long lastWait;
  private int failures;

  /** Begins at two seconds. */
  public Backoff(Duration longest) {
    this(USUAL_FIRST, longest);
  }

  public Backoff(Duration first, Duration longest) {
    this.first = first.toNanos();
    this.longest = longest.toNanos();
  }

  /** The rule alone, for a caller that keeps the last wait itself. Zero stands for no last wait. */
  public static long next(long lastWait, long first, long longest) {
    return Math.min(longest, Math.max(first, 2 * lastWait));
  }

  /** Counts a failure, and returns the nanoseconds to wait. */
  public long fail() {
    failures++;
    lastWait = next(lastWait, first, longest);
    return lastWait;
  }

  public void reset() {
    failures = 0;
    lastWait = 0;
  }

  /** Makes the next wait the first one again. The failures go on counting. */
  public void shorten() {
    lastWait = 0;
  }

  /** How many there have been since the last reset. */
  public int failures() {
    return failures;
  }
}
