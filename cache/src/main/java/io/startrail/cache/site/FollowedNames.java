package io.startrail.cache.site;

import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import org.jspecify.annotations.Nullable;

/** What the followed sites know of names. From any thread. */
public interface FollowedNames {
  /** Null unless a site has this name, with no path, as its root. */
  @Nullable Followed followed(Name name);

  /** The newest record of a key that a site's name leads through, or null. It may have expired. */
  @Nullable IpnsRecord servedRecord(Name.Key key);
}
