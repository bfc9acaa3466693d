package io.startrail.cache.site.follow;

import io.startrail.bitswap.Cid;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A version of a site, as its name resolved.
 *
 * @param segments the path from the root down to the site, which is empty if the site is all of it
 */
public record Target(Cid root, List<String> segments) {
  /** Null if the path begins with a name that has yet to be resolved. */
  public static @Nullable Target of(ContentPath path) {
    return path.name() instanceof Name.Fixed fixed
        ? new Target(fixed.cid(), path.segments())
        : null;
  }

  /** Empty, or such as /docs. */
  public String path() {
    return segments.isEmpty() ? "" : "/" + String.join("/", segments);
  }

  @Override
  public String toString() {
    return "/ipfs/" + root + path();
  }
}
