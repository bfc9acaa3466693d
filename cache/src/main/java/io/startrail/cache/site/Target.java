package io.startrail.cache.site;

import io.startrail.bitswap.Cid;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a name resolved to: a root, and the entries that lead from it to the site. */
record Target(Cid root, List<String> segments) {
  /** Null if the path begins with a name that has yet to be resolved. */
  static @Nullable Target of(ContentPath path) {
    return path.name() instanceof Name.Fixed fixed
        ? new Target(fixed.cid(), path.segments())
        : null;
  }

  String path() {
    return segments.isEmpty() ? "" : "/" + String.join("/", segments);
  }

  @Override
  public String toString() {
    return "/ipfs/" + root + path();
  }
}
