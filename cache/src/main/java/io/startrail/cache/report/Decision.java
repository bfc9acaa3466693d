package io.startrail.cache.report;

import io.startrail.bitswap.Multihash;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What was done with a block, and why.
 *
 * @param size 0 where it is not known
 * @param file the file that the block belongs to, as it stood then, where that is known
 */
public record Decision(
    Instant time,
    Action action,
    Multihash key,
    int size,
    String reason,
    @Nullable CachedFile file) {

  public enum Action {
    CACHED,
    WOULD_CACHE,
    EVICTED,
    PURGED
  }
}
