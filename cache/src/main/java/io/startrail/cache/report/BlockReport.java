package io.startrail.cache.report;

import io.startrail.bitswap.Cid;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A block's state, its past, and what it belongs to.
 *
 * @param lastChange the last time that it was cached or removed, as far as the audit log goes back
 * @param readsSinceCached whether its readers have been counted since then, and not since the start
 * @param lastReads the last few readers of its file, the newest first
 */
public record BlockReport(
    Cid cid,
    Findings findings,
    @Nullable Decision lastChange,
    Gaps gaps,
    List<PartOf> partOf,
    boolean readsSinceCached,
    List<LastRead> lastReads) {
  /**
   * The blocks that the held ones of a file link to, and that are not held.
   *
   * @param denied those of the missing ones that a denylist keeps out
   * @param lastRemoval the latest removal among the first few of the others
   */
  public record Gaps(int missing, int denied, @Nullable Decision lastRemoval) {}
}
