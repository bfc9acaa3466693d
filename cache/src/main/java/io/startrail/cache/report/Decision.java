package io.startrail.cache.report;

import io.startrail.bitswap.Multihash;
import java.time.Instant;

/** What was done with a block, and why. The size is 0 where it is not known. */
public record Decision(Instant time, Action action, Multihash key, int size, String reason) {
  public enum Action {
    CACHED,
    WOULD_CACHE,
    EVICTED,
    PURGED
  }
}
