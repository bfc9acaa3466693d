package io.startrail.cache.site;

import io.startrail.addresses.Dns;
import io.startrail.cache.announce.Announcer;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.Loop;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.Store;
import java.time.InstantSource;

/** The rest of the cache, as every site sees it. The seed is secret from peers. */
record Services(
    Loop loop,
    Host host,
    LiveDenylist denylist,
    CacheLog log,
    Space space,
    Store store,
    Announcer announcer,
    SiteDownloads downloads,
    Lookups lookups,
    Dns dns,
    InstantSource clock,
    long seed) {
  long now() {
    return loop.now();
  }
}
