package io.startrail.cache.settings;

import io.startrail.cache.port.Provider;
import io.startrail.names.ContentPath;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One entry of {@code Sites}.
 *
 * @param refresh null to follow the record's TTL
 * @param storageMax null for no limit of the site's own
 */
public record SiteEntry(
    ContentPath root,
    @Nullable Duration refresh,
    @Nullable Long storageMax,
    List<Provider> origins) {}
