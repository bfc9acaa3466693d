package io.startrail.cache.site;

import io.startrail.bitswap.Cid;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Where a followed name points.
 *
 * @param root of the version being served; null until the name has resolved
 * @param path below the root: empty, or such as /docs
 * @param ttl how long a client may keep the answer
 * @param isDenied whether there is no root because a name on the way is on a denylist
 */
public record Followed(@Nullable Cid root, String path, Duration ttl, boolean isDenied) {
  public Followed(@Nullable Cid root, String path, Duration ttl) {
    this(root, path, ttl, false);
  }
}
