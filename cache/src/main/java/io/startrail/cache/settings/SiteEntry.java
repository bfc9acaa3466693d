package io.startrail.cache.settings;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One entry of {@code Sites}.
 *
 * @param root as it was written
 * @param refresh null to follow the record's TTL
 * @param storageMax null for no limit of the site's own
 * @param origins multiaddrs that end in a peer ID
 */
public record SiteEntry(
    String root, @Nullable Duration refresh, @Nullable Long storageMax, List<String> origins) {}
