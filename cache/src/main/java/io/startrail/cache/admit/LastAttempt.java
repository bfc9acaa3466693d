package io.startrail.cache.admit;

import io.startrail.cache.report.Event;
import io.startrail.cache.run.Timings;
import org.jspecify.annotations.Nullable;

/** How the last order for a block came to nothing, and for how long that holds the next back. */
public record LastAttempt(Event outcome, long since, long period) {
  /** A failure's rest doubles. A period of zero is kept only to tell the operator why. */
  static LastAttempt after(Event outcome, @Nullable LastAttempt before, long now) {
    long doubled = before != null && before.isAfterFailure() ? 2 * before.period : 0;
    long period =
        switch (outcome) {
          case FETCH_NOT_FOUND, FETCH_TIMEOUT ->
              Math.max(Timings.FIRST_BACKOFF, Math.min(doubled, Timings.LONGEST_BACKOFF));
          case SKIPPED_HOST_HAS,
              SKIPPED_HOST_ERROR,
              SKIPPED_HOST_REFUSES,
              SKIPPED_UNSUPPORTED_HASH ->
              Timings.HOST_VERDICT;
          case SKIPPED_OBSERVING -> Timings.LONGEST_BACKOFF;
          case FETCH_NO_ROOM -> Timings.RECONSIDER;
          default -> 0;
        };
    return new LastAttempt(outcome, now, period);
  }

  boolean isAfterFailure() {
    return outcome == Event.FETCH_NOT_FOUND || outcome == Event.FETCH_TIMEOUT;
  }

  /** A site keeps its own pace, and an HTTP client is held back by failures alone. */
  boolean holdsBack(Order order, boolean readerWaits, long now) {
    boolean cutShort = isAfterFailure() && (readerWaits || !order.isOverheard());
    return (order.isOverheard() || (order.isUrgent() && isAfterFailure()))
        && now - since < (cutShort ? Math.min(period, Timings.READERS_BACKOFF) : period);
  }
}
