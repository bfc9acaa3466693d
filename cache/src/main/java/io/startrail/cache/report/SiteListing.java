package io.startrail.cache.report;

import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import org.jspecify.annotations.Nullable;

/**
 * One reason why a site is followed. A site may have several.
 *
 * @param label of an own site, or null
 * @param token the name of the token that pinned it, or deployed its current version. Null if that
 *     was the operator, or nobody
 */
public record SiteListing(
    ContentPath site, Source source, @Nullable String label, @Nullable String token) {

  public enum Source {
    CONFIG,
    /** By {@code startrail sites add}. */
    ADDED,
    /** An own site: the cache has its key. */
    DEPLOYED,
    /** A publisher's pin of a CID. */
    PINNED
  }

  public static SiteListing own(Name.Key name, String label, @Nullable String token) {
    return new SiteListing(ContentPath.of(name), Source.DEPLOYED, label, token);
  }

  public static SiteListing of(ContentPath site, Source source) {
    return new SiteListing(site, source, null, null);
  }
}
