package io.startrail.cache.fetch;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.report.Event;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How an order ended.
 *
 * @param data the verified block, if it was stored
 * @param holders peers that had it or asked for it, and so are likely to have its children
 * @param wasAwaited whether askers were left to wait for it, in place of a DONT_HAVE
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
public record Outcome(
    Order order, Event event, byte @Nullable [] data, List<PeerId> holders, boolean wasAwaited) {
  Outcome(Order order, Event event) {
    this(order, event, null, List.of(), false);
  }
}
