package io.startrail.cache.run;

import java.time.Duration;

/** A wait that begins at two seconds, and doubles with each failure in a row up to a limit. */
public final class Backoff {
  private static final long FIRST = Duration.ofSeconds(2).toNanos();

  private final long longest;
  private int failures;

  public Backoff(Duration longest) {
    this.longest = longest.toNanos();
  }

  /** Counts a failure, and returns the nanoseconds to wait. */
  public long fail() {
    return Math.min(longest, FIRST << Math.min(failures++, 20));
  }

  public void reset() {
    failures = 0;
  }

  public int failures() {
    return failures;
  }
}
