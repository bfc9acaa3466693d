package io.startrail.cache.report;

import java.util.Map;

/**
 * What has been served since midnight UTC, restarts included.
 *
 * @param node all that the cache sent, of sites or not
 * @param sites by {@link SiteReport#name}
 */
public record UsageToday(Served node, Map<String, Served> sites) {
  /** All zero for a site that has not begun. */
  public Served ofSite(String name) {
    return sites.getOrDefault(
        name, new Served(node.start(), Served.Traffic.NONE, Served.Traffic.NONE));
  }
}
