package io.startrail.cache.site;

import io.startrail.addresses.Dns;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.announce.Announcer;
import io.startrail.cache.announce.Findability;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.peers.DelegatedRouters;
import io.startrail.cache.pins.Pins;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LookupQueue;
import io.startrail.cache.run.Loop;
import io.startrail.cache.site.follow.NameFollower;
import io.startrail.cache.site.follow.OwnNames;
import io.startrail.cache.site.follow.Target;
import io.startrail.cache.site.hold.SiteDownloads;
import io.startrail.cache.site.hold.SiteHolder;
import io.startrail.cache.site.hold.SiteOrigins;
import io.startrail.cache.site.share.RecordGroup;
import io.startrail.cache.site.share.SiblingGroup;
import io.startrail.cache.site.share.SummaryReceiver;
import io.startrail.cache.store.StateFiles;
import io.startrail.cache.store.Store;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.InstantSource;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Builds the parts of each site, and gives each part the services that it uses. */
public final class SiteFactory {
  private final Loop loop;
  private final Host host;
  private final LiveDenylist denylist;
  private final Pins pins;
  private final Store store;
  private final SiteDownloads downloads;
  private final SummaryReceiver summaries;
  private final Announcer announcer;
  private final Dns dns;
  private final DelegatedRouters routers;
  private final InstantSource clock;
  private final long seed;
  private final LookupQueue lookups;

  /** The seed keys the fingerprints of blocks, and must be secret from peers. */
  public SiteFactory(
      Loop loop,
      Host host,
      LiveDenylist denylist,
      Pins pins,
      Store store,
      SiteDownloads downloads,
      SummaryReceiver summaries,
      Announcer announcer,
      Dns dns,
      DelegatedRouters routers,
      InstantSource clock,
      long seed) {
    this.loop = loop;
    this.host = host;
    this.denylist = denylist;
    this.pins = pins;
    this.store = store;
    this.downloads = downloads;
    this.summaries = summaries;
    this.announcer = announcer;
    this.dns = dns;
    this.routers = routers;
    this.clock = clock;
    this.seed = seed;
    lookups = new LookupQueue(loop);
  }

  NameFollower newFollower(SavedSite saved, OwnNames own, Consumer<Target> onResolved) {
    return new NameFollower(
        loop,
        host,
        dns,
        routers,
        lookups,
        clock,
        own,
        saved.name(),
        saved.resolution(),
        onResolved);
  }

  SiteHolder newHolder(
      SavedSite saved, Supplier<SiteOrigins> origins, SiteHolder.Listener listener) {
    return new SiteHolder(
        loop,
        denylist,
        pins,
        store,
        downloads,
        announcer,
        host.self(),
        seed,
        saved.name(),
        origins,
        saved.current(),
        listener);
  }

  SiblingGroup newGroup(ContentPath name, SiblingGroup.Listener listener) {
    return new SiblingGroup(loop, host, announcer, lookups, summaries, name, listener);
  }

  VersionLog newVersionLog(CacheLog log, StateFiles files) {
    return new VersionLog(loop, log, files, clock);
  }

  RecordGroup newRecordGroup(Name.Key name, Consumer<IpnsRecord> onRecord) {
    return new RecordGroup(loop, host, announcer, lookups, summaries, name, onRecord);
  }

  Findability newFindability(Multihash root) {
    return new Findability(loop, host, announcer, lookups, clock, root);
  }
}
