package io.startrail.agent.status;

import io.startrail.cache.report.SiteReport;
import java.util.List;

/**
 * The followed sites, as the cache has last reported them.
 *
 * @param sharedBytes held bytes that a further site counts again, although they are stored once
 * @param problems the node's problems that put the whole list in doubt, such as a bad config
 */
public record SitesStatus(List<SiteReport> sites, long sharedBytes, List<String> problems) {}
