package io.startrail.cache.admit;

import io.startrail.cache.report.Event;
import io.startrail.cache.run.Timings;
import io.startrail.common.Backoff;
import org.jspecify.annotations.Nullable;

/**
 * The last order for a block, which failed or was refused.
 *
 * @param period for how long after {@code since} new orders are held back
 */
public record LastAttempt(Event outcome, long since, long period) {
  /**
   * The back-off doubles with each failed fetch in a row. An attempt with a period of zero holds
   * nothing back, and is kept only so that the operator can ask why.
   */
  static LastAttempt after(Event outcome, @Nullable LastAttempt before, long now) {
    long lastBackoff = before != null && before.isAfterFailure() ? before.period : 0;
    long period =
        switch (outcome) {
          case FETCH_NOT_FOUND, FETCH_TIMEOUT ->
              Backoff.next(lastBackoff, Timings.FIRST_BACKOFF, Timings.LONGEST_BACKOFF);
          case SKIPPED_HOST_HAS,
              SKIPPED_HOST_ERROR,
              SKIPPED_HOST_REFUSES,
              SKIPPED_UNSUPPORTED_HASH ->
              Timings.HOST_ANSWER_LIFETIME;
          case SKIPPED_OBSERVING -> Timings.LONGEST_BACKOFF;
          case FETCH_NO_ROOM -> Timings.RECONSIDER;
          default -> 0;
        };
    return new LastAttempt(outcome, now, period);
  }

  boolean isAfterFailure() {
    return outcome == Event.FETCH_NOT_FOUND || outcome == Event.FETCH_TIMEOUT;
  }

  /**
   * Whether a new order must wait. A followed site never does, as it has a back-off of its own. A
   * gateway read waits only after a failed fetch. It and a waiting reader get a shorter back-off.
   */
  boolean holdsBack(Order order, boolean readerWaits, long now) {
    boolean cutShort = isAfterFailure() && (readerWaits || !order.isOverheard());
    return (order.isOverheard() || (order.isUrgent() && isAfterFailure()))
        && now - since < (cutShort ? Math.min(period, Timings.READERS_BACKOFF) : period);
  }
}
