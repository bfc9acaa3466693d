package io.startrail.cache.report;

import java.time.Instant;
import java.util.List;

/**
 * What has been served over time, of one site or by the whole node.
 *
 * @param since when counting began
 * @param exactReaders up to how many readers a period's count is exact
 * @param hours the last 24, oldest first and with no gaps; the last is under way
 * @param days likewise, in UTC, back to the oldest that is kept; the last is today
 * @param pathsToday most read first
 * @param paths likewise, since counting began
 */
public record UsageReport(
    Instant since,
    int exactReaders,
    List<Served> hours,
    List<Served> days,
    List<PathReads> pathsToday,
    List<PathReads> paths) {

  /**
   * How often a path was read by each protocol.
   *
   * @param path below the site's root. It is a stranger's text
   * @param isExact false if it may have had earlier reads, which made way for other paths
   */
  public record PathReads(String path, long bitswap, long http, boolean isExact) {}
}
