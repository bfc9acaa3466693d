package io.startrail.cache.site;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.pins.PinReason;
import io.startrail.cache.pins.Pins;
import io.startrail.cache.pins.UploadPins;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.report.RecordReport;
import io.startrail.cache.report.Stats;
import io.startrail.cache.report.VersionReport;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.site.follow.OwnNames;
import io.startrail.cache.site.hold.SiteBlock;
import io.startrail.cache.site.hold.SiteHolder;
import io.startrail.cache.site.share.Gossip;
import io.startrail.cache.store.StateFiles;
import io.startrail.cache.store.Store;
import io.startrail.cache.usage.Usage;
import io.startrail.names.ContentPath;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The sites that a cache follows. It starts and drops them as the settings say, divides the room
 * among them, and passes each event to those that it concerns. On the loop's thread unless noted.
 */
public final class Sites implements Store.Listener, FollowedNames {
  private static final int MOST_FETCHES_OF_A_SITE = 64;
  private static final int MOST_FETCHES = 1024;
  private static final int MOST_NAMED_SIBLINGS = 4;

  private static final long BETWEEN_REPORTS = Duration.ofMillis(500).toNanos();

  private final Loop loop;
  private final LiveSettings settings;
  private final CacheLog log;
  private final Pins pins;
  private final Usage usage;
  private final SiteFactory factory;
  private final SitesFile file;
  private final VersionLog history;
  private final KeptConnections connections;
  private final OtherContent otherContent;
  private final SiteLists lists;
  private final SiteReporter reporter;
  private final SiteRoom room;
  private final RecordSharing recordSharing;

  private volatile List<Site> sites = List.of();
  private OwnNames own = OwnNames.NONE;
  private boolean storeLoaded;
  private boolean started;
  private boolean restored;
  private boolean blocksLost;
  private long nextReport;

  public Sites(
      Loop loop,
      Host host,
      LiveSettings settings,
      Stats stats,
      CacheLog log,
      BlockIndex index,
      Pins pins,
      UploadPins uploads,
      StateFiles files,
      Usage usage,
      SiteFactory factory) {
    this.loop = loop;
    this.settings = settings;
    this.log = log;
    this.pins = pins;
    this.usage = usage;
    lists = new SiteLists(settings);
    room = new SiteRoom(pins, uploads);
    this.factory = factory;
    file = new SitesFile(loop, log, files);
    history = factory.newVersionLog(log, files);
    connections = new KeptConnections(loop, host);
    reporter = new SiteReporter(stats, lists, pins, uploads, connections, usage);
    recordSharing = new RecordSharing(factory, this::onSharedRecord);
    otherContent = new OtherContent(index, pins);
    restored = settings.get(Options.SITES).isEmpty();
    pins.awaitOwners(PinReason.SITE, !restored);
  }

  /** Where lists name the same site, the config's entry counts, and then the earliest list's. */
  public void alsoFollow(SiteSource source) {
    lists.add(source);
    restored = false;
    pins.awaitOwners(PinReason.SITE, true);
  }

  /** Before the first tick. The signer's word then counts for its names, in whichever site. */
  public void useSigner(OwnNames signer) {
    own = signer;
  }

  /** Has every site that leads through this key follow a record, if that is newer than its own. */
  public void adopt(Name.Key key, IpnsRecord record) {
    sites.forEach(site -> site.adopt(key, record));
    loop.tickBy(loop.now());
  }

  /** Starts and drops sites, as a list has changed. */
  public void relist() {
    if (started) {
      follow(lists.entries());
    }
    report();
    loop.tickBy(loop.now());
  }

  /** Null unless the block belongs to a followed site. */
  public @Nullable SiteBlock find(Multihash key) {
    for (Site site : sites) {
      SiteBlock block = site.holder().find(key);
      if (block != null) {
        return block;
      }
    }
    return null;
  }

  /** The siblings whose summaries list a key, given as a peer sent it. From any thread. */
  public List<Provider> otherProviders(byte[] key) {
    if (sites.isEmpty()) {
      return List.of();
    }
    try {
      Multihash block = Multihash.decode(key);
      return sites.stream()
          .flatMap(site -> site.siblingsWith(block).stream())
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
   * <p>A site such as /ipns/example.org/docs does not answer for example.org, whose other paths are
   * not followed.
   */
  public @Nullable Followed followed(String name) {
    try {
      return followed(Name.parseIpns(name));
    } catch (MalformedException e) {
      return null;
    }
  }

  @Override
  public @Nullable Followed followed(Name name) {
    ContentPath path = ContentPath.of(name);
    return sites.stream()
        .filter(site -> site.name().equals(path))
        .map(Site::followed)
        .findFirst()
        .orElseGet(() -> isListed(path) ? new Followed(null, "", Duration.ZERO) : null);
  }

  /** For use within this turn of the loop. */
  public SiteSearch search() {
    return new SiteSearch(sites, history);
  }

  /** The versions of a name that became ready, newest first. */
  public List<VersionReport> versions(ContentPath name) {
    return history.of(name);
  }

  /** The IPNS records that a site's name leads through, the first to expire first. */
  public List<RecordReport> records(ContentPath name) {
    return sites.stream()
        .filter(site -> site.name().equals(name))
        .flatMap(site -> site.ipnsRecords().entrySet().stream())
        .map(
            known ->
                new RecordReport(
                    known.getKey(),
                    known.getValue().sequence(),
                    known.getValue().expiry(),
                    own.signs(known.getKey())))
        .sorted(Comparator.comparing(RecordReport::expiry))
        .toList();
  }

  /** The newest record of a key that a site's name leads through, or null. */
  public @Nullable IpnsRecord ipnsRecord(Name.Key key) {
    return newest(sites.stream().map(Site::ipnsRecords), key);
  }

  @Override
  public @Nullable IpnsRecord servedRecord(Name.Key key) {
    return newest(sites.stream().map(Site::servedRecords), key);
  }

  /** As {@link #ipnsRecord}, but also if the name is denied, or is no longer followed. */
  public @Nullable IpnsRecord keptRecord(Name.Key key) {
    return newest(
        Stream.concat(sites.stream().map(Site::saved), file.all()).map(SavedSite::records), key);
  }

  /** Whether the block is of a site that other caches follow too. */
  public boolean isShared(Multihash key) {
    return sites.stream()
        .anyMatch(site -> site.group().hasSiblings() && site.holder().contains(key));
  }

  /** The roots of the versions being served. */
  public Stream<Cid> roots() {
    return sites.stream().flatMap(site -> Stream.ofNullable(site.followed().root()));
  }

  /** Whether it is known which blocks are withheld. Under SitesOnly, a restart must find out. */
  public boolean hasSortedOutOtherContent() {
    return !settings.get(Options.SITES_ONLY) || otherContent.isWithheld();
  }

  /** Null if the site is not followed. */
  public @Nullable SiteHolder holderOf(ContentPath name) {
    return sites.stream()
        .filter(site -> site.name().equals(name))
        .map(Site::holder)
        .findFirst()
        .orElse(null);
  }

  /** The disk that an upload may take from the sites, which is that of those that do not fit. */
  public long yieldableBytes() {
    return room.yieldableBytes();
  }

  /** Has the sites that do not fit unpin enough for an upload's next blocks. */
  public void yieldBytes(long bytes) {
    room.divide(sites, bytes);
  }

  /** Sites wait for this, so as not to fetch what is held already. */
  @Override
  public void onStoreLoaded() {
    storeLoaded = true;
  }

  @Override
  public void onBlocksLost() {
    blocksLost = true;
  }

  /** A download has stored a block. If it is a site's, the site pins it and notes the sender. */
  public void onStored(HeldBlock block, @Nullable PeerId sender) {
    List<Site> owners = sites.stream().filter(site -> site.holder().contains(block.key())).toList();
    owners.forEach(site -> site.onStored(block, sender));
    // A site without room can still share the block, now that another may have pinned it.
    owners.forEach(site -> site.holder().onStored(block));
  }

  /** Somebody reads the block, which is a reason for a site that does not fit to keep it. */
  public void onServed(Multihash key) {
    for (Site site : sites) {
      if (site.holder().contains(key)) {
        site.holder().onServed(key);
      }
    }
  }

  /**
   * The one site that a block counts for when it is sent: that with the name that the reader asked
   * by, else that with the root that it came by, else the first that has the block.
   */
  public @Nullable ServedSite creditFor(Multihash key, Cid root, @Nullable String name) {
    Site credited = null;
    for (Site site : sites) {
      boolean hasRoot = site.hasRoot(root);
      if (hasRoot && name != null && site.isCalled(name)) {
        return site.asServed();
      }
      if ((credited == null || (hasRoot && !credited.hasRoot(root)))
          && site.holder().contains(key)) {
        credited = site;
      }
    }
    return credited == null ? null : credited.asServed();
  }

  /** For a want that {@link Gossip#isGossip is gossip}. */
  public void onGossip(PeerId peer, Want want) {
    Gossip gossip = isCaching() ? Gossip.decode(want) : null;
    if (gossip != null) {
      sites.forEach(site -> site.group().onGossip(peer, gossip));
      recordSharing.onGossip(peer, gossip);
    }
  }

  public void onDisconnect(PeerId peer) {
    sites.forEach(site -> site.group().onDisconnect(peer));
    recordSharing.onDisconnect(peer);
  }

  /** Looks up the name of one site now, or with null of all. The reports show that at once. */
  public void refresh(@Nullable ContentPath name) {
    sites.stream().filter(site -> name == null || site.name().equals(name)).forEach(Site::refresh);
    report();
    loop.tickBy(loop.now());
  }

  /** Blocks that were missing have come by another way, so the sites walk on without waiting. */
  public void endBackOff() {
    sites.forEach(Site::endBackOff);
  }

  /** After the settings or the denylists have changed. */
  public void reconfigure() {
    if (started) {
      follow(lists.entries());
      sites.forEach(site -> site.holder().recheck());
    }
    loop.tickBy(loop.now());
  }

  public void tick() {
    file.tick();
    history.tick();
    if (!started) {
      if (!file.isLoaded() || !history.isLoaded() || !storeLoaded || !lists.areLoaded()) {
        report();
        return;
      }
      started = true;
      follow(lists.entries());
    }
    // A recheck goes through all pins, so it is done once for all losses since the last tick.
    if (blocksLost) {
      blocksLost = false;
      sites.forEach(site -> site.holder().recheck());
    }
    loop.forEach(sites, site -> site.tick(isCaching()));
    recordSharing.tick(sites);
    sites.forEach(site -> file.put(site.saved()));
    file.tick();
    room.divide(sites, 0);
    if (!restored && sites.stream().allMatch(site -> site.holder().isRestored())) {
      restored = true;
      pins.awaitOwners(PinReason.SITE, false);
    }
    if (restored) {
      otherContent.tick(settings.get(Options.SITES_ONLY), sites);
    }
    if (loop.now() >= nextReport) {
      nextReport = loop.now() + BETWEEN_REPORTS;
      loop.runEach(this::keepConnections, this::report);
    }
  }

  /** Lets each site walk on, and order the blocks that it lacks. */
  public void flush() {
    int mostFetches = Math.min(MOST_FETCHES_OF_A_SITE, MOST_FETCHES / Math.max(1, sites.size()));
    loop.forEach(sites, site -> site.holder().advance(isCaching() ? mostFetches : 0));
  }

  /** Saves what a restart needs. */
  public void finish() {
    sites.forEach(site -> file.put(site.saved()));
    file.finish();
    history.save();
  }

  private static @Nullable IpnsRecord newest(
      Stream<Map<Name.Key, IpnsRecord>> bySite, Name.Key key) {
    return bySite
        .flatMap(records -> Stream.ofNullable(records.get(key)))
        .max(IpnsRecord.OLDEST_FIRST)
        .orElse(null);
  }

  private void onSharedRecord(Name.Key key, IpnsRecord record) {
    if (own.signs(key)) {
      own.consider(key, record);
    } else {
      adopt(key, record);
    }
  }

  private boolean isCaching() {
    return settings.mode() == Mode.CACHE;
  }

  /** Also before the sites have started. */
  private boolean isListed(ContentPath name) {
    return settings.sites().stream().anyMatch(entry -> entry.root().equals(name));
  }

  private void follow(List<SiteEntry> entries) {
    settings.useSites(entries);
    Map<ContentPath, Site> earlier = new HashMap<>();
    sites.forEach(site -> earlier.put(site.name(), site));
    List<Site> followed = new ArrayList<>();
    for (SiteEntry entry : entries) {
      Site site = earlier.remove(entry.root());
      if (site == null) {
        site = new Site(factory, log, history, own, entry, file.get(entry.root()));
      }
      site.use(entry);
      followed.add(site);
    }
    sites = List.copyOf(followed);
    // The sites of a list that cannot be read may be back once it is mended.
    usage.follow(
        sites.stream().map(site -> site.name().toString()).collect(Collectors.toSet()),
        lists.problems().isEmpty());
    for (Site dropped : earlier.values()) {
      dropped.holder().close();
      otherContent.onSiteRemoved();
    }
    room.divide(sites, 0);
  }

  private void keepConnections() {
    Set<PeerId> returned =
        connections.keepOnly(
            isCaching()
                ? sites.stream().flatMap(site -> site.peers().stream()).toList()
                : List.of());
    sites.stream()
        .filter(site -> site.peers().stream().map(Provider::peer).anyMatch(returned::contains))
        .forEach(Site::endBackOff);
  }

  private void report() {
    if (!started) {
      settings.useSites(lists.entries());
      reporter.reportStarting(settings.sites());
      return;
    }
    List<String> common = new ArrayList<>();
    Stream.ofNullable(file.problem()).forEach(common::add);
    if (!isCaching()) {
      common.add("it is followed only in Mode cache, on a host that speaks Bitswap");
    }
    reporter.report(sites, common);
  }
}
