package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.cache.run.Loop;
import io.startrail.cache.upload.api.Publishing.OwnSite;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.names.Name;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The IPNS names that the cache signs. On the loop's thread. A change calls back, in a bounded
 * time, once it is synced to disk. One that fails, with {@link Refused}, has changed nothing.
 */
public interface SiteNames {
  boolean isLoaded();

  /** A site whose key or record cannot be read is left out. */
  Map<SiteLabel, OwnSite> all();

  /** Without a key it takes the one that the site had before, or makes one. */
  void add(SiteLabel site, byte @Nullable [] key, Loop.Callback<Name.Key> done);

  /**
   * Signs a record for this root, and publishes it. Adds the site if it is new. Calls for one site
   * take effect in their order.
   */
  void point(SiteLabel site, Cid root, Loop.Callback<Name.Key> done);

  void remove(SiteLabel site, Loop.Callback<Void> done);
}
