package io.startrail.cache.settings;

import io.startrail.cache.port.Provider;
import io.startrail.names.ContentPath;
import io.startrail.retrieval.client.ScopedUrl;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One entry of {@code Sites}.
 *
 * @param refresh null to follow the record's TTL
 * @param storageMax null for no limit of the site's own
 * @param origins those of its {@code Origins} that are peers
 * @param gateways the others
 */
public record SiteEntry(
    ContentPath root,
    @Nullable Duration refresh,
    @Nullable Long storageMax,
    List<Provider> origins,
    List<ScopedUrl> gateways) {}
