package io.startrail.cache.download;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.admit.Order;
import io.startrail.cache.report.Event;
import org.jspecify.annotations.Nullable;

/**
 * How the fetch of a block ended.
 *
 * @param data the verified bytes if they came, whether or not there was room to keep them
 * @param sender null if they did not come, or came from a gateway
 * @param whyMissing if nobody delivered a site's block, who was found and why each failed
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
public record Outcome(
    Order order,
    Event event,
    byte @Nullable [] data,
    @Nullable PeerId sender,
    @Nullable String whyMissing) {
  /** Whoever ordered a block. */
  @FunctionalInterface
  public interface Listener {
    void onOutcome(Outcome outcome);

    /** Asked once, before a block is stored. One that no listener takes is discarded. */
    default boolean take(int size) {
      return true;
    }
  }
}
