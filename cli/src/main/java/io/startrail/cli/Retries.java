package io.startrail.cli;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Tries again what may soon work, until one deadline. After a silent while, it says why. */
final class Retries {
  private static final Duration BETWEEN_TRIES = Duration.ofMillis(200);

  private final long startNanos = System.nanoTime();
  private final Duration silent;
  private final Duration longest;
  private final Progress progress;
  private boolean hasExplained;

  Retries(Duration silent, Duration longest, Progress progress) {
    this.silent = silent;
    this.longest = longest;
    this.progress = progress;
  }

  <T> T get(Supplier<T> attempt, Predicate<Failure> isWorthWaitingFor) {
    while (true) {
      try {
        return attempt.get();
      } catch (Failure failure) {
        long waited = System.nanoTime() - startNanos;
        if (waited >= longest.toNanos() || !isWorthWaitingFor.test(failure)) {
          throw failure;
        } else if (waited >= silent.toNanos() && !hasExplained) {
          hasExplained = true;
          progress.line(
              "Waiting up to " + Units.duration(longest) + ", as " + failure.getMessage());
        }
        LockSupport.parkNanos(BETWEEN_TRIES.toNanos());
      }
    }
  }
}
