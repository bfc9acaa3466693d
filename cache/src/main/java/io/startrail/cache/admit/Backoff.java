package io.startrail.cache.admit;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Lru;
import io.startrail.cache.run.Timings;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Remembers orders that came to nothing, so that they are not repeated at once. */
public final class Backoff {
  /**
   * How an order ended, and for how long that stands.
   *
   * @param period how long the rest is, unless a reader waits
   * @param coveredDemand for enough copies: the demand beyond which they no longer are
   */
  public record Rest(Event outcome, long since, long period, int coveredDemand) {
    boolean isAfterFailure() {
      return outcome == Event.FETCH_NOT_FOUND || outcome == Event.FETCH_TIMEOUT;
    }

    boolean lasts(long now, boolean readerWaits) {
      boolean cutShort = readerWaits && isAfterFailure();
      return now - since
          < (cutShort ? Math.min(period, Timings.LONGEST_BACKOFF_FOR_READERS) : period);
    }
  }

  private final Map<Multihash, Rest> rests;

  public Backoff(int capacity) {
    rests = new Lru<>(capacity);
  }

  /** The latest, whether or not it is over. */
  public @Nullable Rest of(Multihash key) {
    return rests.get(key);
  }

  public void remember(Multihash key, Event outcome, long now) {
    switch (outcome) {
      case FETCH_STORED -> rests.remove(key);
      case FETCH_NOT_FOUND, FETCH_TIMEOUT -> {
        Rest before = rests.get(key);
        long doubled = before != null && before.isAfterFailure() ? 2 * before.period() : 0;
        long period = Math.max(Timings.FIRST_BACKOFF, Math.min(doubled, Timings.LONGEST_BACKOFF));
        rests.put(key, new Rest(outcome, now, period, 0));
      }
      case FETCH_NO_ROOM -> rests.put(key, new Rest(outcome, now, Timings.RECONSIDER, 0));
      case SKIPPED_HOST_HAS, SKIPPED_HOST_ERROR, SKIPPED_HOST_REFUSES, SKIPPED_UNSUPPORTED_HASH ->
          rests.put(key, new Rest(outcome, now, Timings.VERDICT_LIFETIME, 0));
      case SKIPPED_OBSERVING -> rests.put(key, new Rest(outcome, now, Timings.LONGEST_BACKOFF, 0));
      // These hold nothing back. They are kept to tell the operator why.
      case SKIPPED_PEER_LIMIT, SKIPPED_DISK, FETCH_WRITE_FAILED, DROPPED_FETCH ->
          rests.put(key, new Rest(outcome, now, 0, 0));
      default -> {}
    }
  }

  void rememberCopies(Multihash key, int coveredDemand, long now, long period) {
    rests.put(key, new Rest(Event.FETCH_ENOUGH_COPIES, now, period, coveredDemand));
  }

  /** New settings may decide otherwise. Failures stand. */
  public void forgetDecisions() {
    rests.values().removeIf(rest -> !rest.isAfterFailure());
  }
}
