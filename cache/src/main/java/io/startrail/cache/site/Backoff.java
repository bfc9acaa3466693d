package io.startrail.cache.site;

import java.time.Duration;

/** A wait that begins at two seconds, and doubles with each failure in a row up to a limit. */
final class Backoff {
  private static final long FIRST = Duration.ofSeconds(2).toNanos();

  private final long longest;
  private int failures;

  Backoff(Duration longest) {
    this.longest = longest.toNanos();
  }

  /** Counts a failure, and returns the nanoseconds to wait. */
  long fail() {
    return Math.min(longest, FIRST << Math.min(failures++, 20));
  }

  void reset() {
    failures = 0;
  }

  int failures() {
    return failures;
  }
}
