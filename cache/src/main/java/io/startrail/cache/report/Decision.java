package io.startrail.cache.report;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What was done with a block, and why.
 *
 * @param size 0 where it is not known
 * @param file the file that the block belongs to, as it stood then, where that is known
 * @param root of the site or download that the file was last found in, where that is known
 */
public record Decision(
    Instant time,
    Action action,
    Multihash key,
    int size,
    String reason,
    @Nullable CachedFile file,
    @Nullable Cid root) {
  // The audit log tells these removals from others only by their words, so those must not change.
  public static final String COLDEST = "coldest when room was needed";
  public static final String DENIED = "on a denylist, or below what is";
  public static final String DAMAGED = "its file is damaged or gone";

  public enum Action {
    CACHED,
    WOULD_CACHE,
    EVICTED,
    PURGED
  }

  public boolean isRemoval() {
    return action == Action.EVICTED || action == Action.PURGED;
  }
}
