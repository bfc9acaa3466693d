package io.startrail.cache.site;

import io.startrail.addresses.Dns;
import io.startrail.cache.announce.Announcer;
import io.startrail.cache.run.Context;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.Store;
import java.time.InstantSource;

/** The rest of the cache, as every site sees it. The seed is secret from peers. */
record Services(
    Context context,
    Space space,
    Store store,
    Announcer announcer,
    SiteDownloads downloads,
    Lookups lookups,
    Dns dns,
    InstantSource clock,
    long seed) {
  long now() {
    return context.now();
  }
}
