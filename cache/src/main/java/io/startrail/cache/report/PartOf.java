package io.startrail.cache.report;

import io.startrail.bitswap.Cid;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A site's version or an upload that a block belongs to.
 *
 * @param site the site's name. For an upload, the label that it was deployed to, or null
 * @param root of the version or the upload
 * @param time when the version became ready or was replaced, or the upload was made, if known
 * @param token the name of the token that uploaded it. Null for the operator's, and for a site
 */
public record PartOf(
    Kind kind, @Nullable String site, Cid root, @Nullable Instant time, @Nullable String token) {
  public enum Kind {
    /** The version that is served. */
    SITE,
    /** The version that is being fetched to replace that. */
    NEXT_VERSION,
    /** A version that has been replaced, in a site whose present ones do not have the block. */
    EARLIER_VERSION,
    UPLOAD
  }
}
