package io.startrail.cache.site;

import io.startrail.addresses.Dns;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.announce.Announcer;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.StateFiles;
import io.startrail.cache.store.Store;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The sites that a cache follows. On the loop's thread unless noted. */
public final class Sites {
  private static final int MOST_FETCHES_OF_A_SITE = 64;
  private static final int MOST_FETCHES = 1024;
  private static final int MOST_NAMED_SIBLINGS = 4;

  /** Siblings' summaries may take as much as those of ten caches of this one's size. */
  private static final int SUMMARY_BYTES_PER_BLOCK = 32;

  private static final long BETWEEN_REPORTS = Duration.ofMillis(500).toNanos();

  private final Loop loop;
  private final LiveSettings settings;
  private final Stats stats;
  private final Space space;
  private final Services services;
  private final SitesFile file;
  private final Connections connections;
  private volatile List<Site> sites = List.of();
  private boolean started;
  private boolean restored;
  private long losses;
  private long nextReport;

  public Sites(
      Loop loop,
      Host host,
      LiveSettings settings,
      LiveDenylist denylist,
      Stats stats,
      CacheLog log,
      Space space,
      Store store,
      StateFiles files,
      Announcer announcer,
      SiteDownloads downloads,
      Dns dns,
      InstantSource clock,
      long seed) {
    this.loop = loop;
    this.settings = settings;
    this.stats = stats;
    this.space = space;
    services =
        new Services(
            loop,
            host,
            denylist,
            log,
            space,
            store,
            announcer,
            downloads,
            new Lookups(loop),
            dns,
            clock,
            seed);
    file = new SitesFile(loop, log, files);
    connections = new Connections(loop, host);
    space.claimForSites(this::contains);
    restored = settings.get(Options.SITES).isEmpty();
    space.holdRestored(!restored);
  }

  /** Whether a want is one cache's word to another, for {@link #onGossip}. From any thread. */
  public static boolean isGossip(Want want) {
    return want.priority() >= Gossip.LOWEST_PRIORITY && want.priority() <= Gossip.HIGHEST_PRIORITY;
  }

  /** Null unless the block belongs to a followed site. */
  public @Nullable Membership find(Multihash key) {
    for (Site site : sites) {
      Membership membership = site.find(key);
      if (membership != null) {
        return membership;
      }
    }
    return null;
  }

  /** The siblings whose summaries list a key, given as a peer sent it. From any thread. */
  public List<Provider> otherProviders(byte[] key) {
    List<Assignment> shared =
        sites.stream()
            .map(site -> site.group().assignment())
            .filter(assignment -> !assignment.siblings().isEmpty())
            .toList();
    if (shared.isEmpty()) {
      return List.of();
    }
    try {
      Multihash block = Multihash.decode(key);
      return shared.stream()
          .flatMap(assignment -> assignment.holders(block).stream())
          .distinct()
          .limit(MOST_NAMED_SIBLINGS)
          .toList();
    } catch (MalformedException e) {
      return List.of();
    }
  }

  /**
   * Null unless a site has this key or domain, in any spelling, as its root. From any thread.
   *
   * <p>A site such as /ipns/example.org/docs does not answer for its name, as the rest of that name
   * is not followed.
   */
  public @Nullable Followed followed(String name) {
    ContentPath path;
    try {
      path = ContentPath.of(Name.parseIpns(name));
    } catch (MalformedException e) {
      return null;
    }
    return sites.stream()
        .filter(site -> site.name().equals(path))
        .map(Site::followed)
        .findFirst()
        .orElse(null);
  }

  /** Whether the block is of a site that other caches follow too. */
  public boolean isShared(Multihash key) {
    return sites.stream().anyMatch(site -> site.hasSiblings() && site.contains(key));
  }

  /** The roots of the versions being served. */
  public Stream<Cid> roots() {
    return sites.stream().flatMap(site -> Stream.ofNullable(site.followed().root()));
  }

  public void onStored(Multihash key) {
    onStored(key, null);
  }

  /** Pins a site's block that demand brought in, and remembers who delivered it. */
  public void onStored(Multihash key, @Nullable PeerId source) {
    for (Site site : sites) {
      Held held = site.contains(key) ? space.get(key) : null;
      if (held != null) {
        site.onStored(held, source);
      }
    }
  }

  public void onServed(Multihash key, int bytes) {
    for (Site site : sites) {
      if (site.contains(key)) {
        site.onServed(key, bytes);
      }
    }
  }

  public void onGossip(PeerId peer, Want want) {
    Gossip gossip = isCaching() ? Gossip.decode(want) : null;
    for (Site site : sites) {
      if (gossip != null && site.group().key().equals(gossip.site())) {
        site.group().onGossip(peer, gossip);
      }
    }
  }

  public void onDisconnect(PeerId peer) {
    sites.forEach(site -> site.group().onDisconnect(peer));
  }

  /** After the settings or the denylists have changed. */
  public void reconfigure() {
    if (started) {
      follow(settings.get(Options.SITES));
      sites.forEach(Site::recheck);
    }
    loop.tickBy(loop.now());
  }

  public void tick() {
    file.tick();
    if (!started) {
      if (!file.isLoaded() || !services.store().isLoaded()) {
        return;
      }
      started = true;
      follow(settings.get(Options.SITES));
    }
    recheckAfterLoss();
    for (Site site : sites) {
      site.tick(isCaching());
      file.put(site.saved());
    }
    file.tick();
    divideRoom();
    if (!restored && sites.stream().allMatch(Site::isRestored)) {
      restored = true;
      space.holdRestored(false);
    }
    if (loop.now() >= nextReport) {
      nextReport = loop.now() + BETWEEN_REPORTS;
      connections.keepOnly(
          isCaching() ? sites.stream().flatMap(site -> site.peers().stream()).toList() : List.of());
      report();
    }
  }

  public void flush() {
    for (Site site : sites) {
      site.advance(isCaching() ? Math.min(MOST_FETCHES_OF_A_SITE, MOST_FETCHES / sites.size()) : 0);
    }
  }

  public void finish() {
    sites.forEach(site -> file.put(site.saved()));
    file.finish();
  }

  private boolean isCaching() {
    return settings.mode() == Mode.CACHE;
  }

  private boolean contains(Multihash key) {
    return sites.stream().anyMatch(site -> site.contains(key));
  }

  private void follow(List<SiteEntry> entries) {
    Map<ContentPath, Site> earlier = new HashMap<>();
    sites.forEach(site -> earlier.put(site.name(), site));
    List<Site> followed = new ArrayList<>();
    for (SiteEntry entry : entries) {
      Site site = earlier.remove(entry.root());
      if (site == null) {
        site = new Site(services, entry, file.get(entry.root()), this::unpinUnlessShared);
      }
      site.use(entry);
      followed.add(site);
    }
    sites = List.copyOf(followed);
    for (Site dropped : earlier.values()) {
      dropped.stop();
      dropped.pins().releaseUnless(key -> false);
    }
    divideRoom();
  }

  private void unpinUnlessShared(Multihash key) {
    if (sites.stream().allMatch(site -> site.pins().get(key) == null)) {
      space.unpinForSite(key);
    }
  }

  /** These are the only ways in which a pinned block can go. */
  private void recheckAfterLoss() {
    long now =
        Stream.of(Event.EVICTED_PURGED, Event.EVICTED_DENIED, Event.EVICTED_CORRUPT)
            .mapToLong(stats::get)
            .sum();
    if (now != losses) {
      losses = now;
      sites.forEach(Site::recheck);
    }
  }

  private void divideRoom() {
    List<Site> all = sites;
    long[] shares = Room.divide(space.watermarkBytes(), all.stream().map(Site::claim).toList());
    long summaryBytes =
        Math.max(Summary.MAX_BYTES, space.watermarkBlocks() * SUMMARY_BYTES_PER_BLOCK);
    for (int i = 0; i < shares.length; i++) {
      all.get(i).allow(shares[i]);
      all.get(i).group().allow(summaryBytes / shares.length);
    }
  }

  private void report() {
    List<String> common = new ArrayList<>();
    Stream.ofNullable(file.problem()).forEach(common::add);
    if (!isCaching()) {
      common.add("it is followed only in Mode cache, on a host that speaks Bitswap");
    }
    stats.setSites(sites.stream().map(site -> site.report(connections, common)).toList());
  }
}
