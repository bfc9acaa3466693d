package io.startrail.cache;

import io.startrail.addresses.Dns;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.admit.Admission;
import io.startrail.cache.admit.CopyLimit;
import io.startrail.cache.admit.Quotas;
import io.startrail.cache.announce.Announcer;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.download.DownloadFactory;
import io.startrail.cache.download.Downloads;
import io.startrail.cache.download.Expectations;
import io.startrail.cache.download.Outcome;
import io.startrail.cache.download.Prefetches;
import io.startrail.cache.lookup.BlockReports;
import io.startrail.cache.lookup.Lookups;
import io.startrail.cache.lookup.Owners;
import io.startrail.cache.peers.DelegatedRouters;
import io.startrail.cache.peers.MessageQueues;
import io.startrail.cache.peers.Peers;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Stats;
import io.startrail.cache.resolve.NameResolver;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.serve.BitswapServer;
import io.startrail.cache.serve.Blocks;
import io.startrail.cache.serve.Greetings;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.site.AddedSites;
import io.startrail.cache.site.SiteFactory;
import io.startrail.cache.site.Sites;
import io.startrail.cache.site.sign.KeyFolder;
import io.startrail.cache.site.sign.SignedSites;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.store.Disk;
import io.startrail.cache.store.FileSizes;
import io.startrail.cache.store.Journal;
import io.startrail.cache.store.Purged;
import io.startrail.cache.store.SecretFiles;
import io.startrail.cache.store.StateFiles;
import io.startrail.cache.store.Store;
import io.startrail.cache.store.UploadGuard;
import io.startrail.cache.upload.Uploads;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.usage.Usage;
import io.startrail.cache.wants.OpenWants;
import io.startrail.cache.wants.RecentAskers;
import io.startrail.retrieval.Retrieval;
import java.net.InetAddress;
import java.time.InstantSource;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/**
 * Builds a cache's parts and connects them. It also passes on what concerns them all: the loop's
 * ticks, a reload, a purge and the stop. It starts no thread, so tests can drive it in virtual
 * time.
 */
final class Assembly {
  private static final int OPEN_WANTS = 32_768;
  private static final int RECENT_REQUESTS = 65_536;

  // The ways in from outside: for the host, the gateway and the operator.
  final Gate gate;
  final Engine engine;
  final Sites sites;
  final AddedSites addedSites;
  final Uploads uploads;
  final Reports reports;
  final Lookups lookups;
  final RoutingAnswers routing;
  final ResponseQueue responses;
  final Usage usage;
  final NameResolver names;

  private final Loop loop;
  private final LiveSettings settings;
  private final LiveDenylist denylist;
  private final CacheDirectory directory;
  private final Space space;
  private final Journal journal;
  private final Store store;
  private final OpenWants wants;
  private final MessageQueues queues;
  private final Peers peers;
  private final Admission admission;
  private final Downloads downloads;
  private final Prefetches prefetches;
  private final Blocks blocks;
  private final BitswapServer server;
  private final Greetings greetings;
  private final Announcer announcer;
  private final SignedSites siteNames;
  final DemandOrders demand;

  Assembly(
      Loop loop,
      Host host,
      Retrieval retrieval,
      LiveSettings settings,
      LiveDenylist denylist,
      Stats stats,
      CacheLog log,
      CacheDirectory directory,
      Disk disk,
      long seed) {
    this.loop = loop;
    this.settings = settings;
    this.denylist = denylist;
    this.directory = directory;
    InstantSource clock = InstantSource.system();

    // What is kept.
    space = new Space(settings.current(), seed, directory.footprint());
    journal = new Journal(settings, stats, log, space.inventory, disk, directory);
    store =
        new Store(
            loop,
            settings,
            denylist,
            stats,
            log,
            space.index,
            space.allocator,
            space.uses,
            disk,
            directory,
            journal);
    StateFiles files = new StateFiles(disk, directory);
    usage = new Usage(loop, settings, log, files, clock);

    // Whom the cache knows, and what they want.
    wants = new OpenWants(settings.tableSize(OPEN_WANTS));
    RecentAskers askers = new RecentAskers(settings.tableSize(RECENT_REQUESTS), seed);
    queues = new MessageQueues(loop, host, settings, stats);
    peers = new Peers(loop, host, settings, queues);
    DelegatedRouters routers = new DelegatedRouters(loop, settings, stats, retrieval);

    // Admitting and downloading.
    Quotas quotas = new Quotas(loop, host, settings);
    CopyLimit copyLimit = new CopyLimit(loop, host, settings, peers, wants, askers);
    admission = new Admission(loop, host, settings, stats, log, store, journal, copyLimit, quotas);
    Expectations expectations = new Expectations();
    DownloadFactory downloadFactory =
        new DownloadFactory(
            loop,
            host,
            settings,
            stats,
            log,
            store,
            admission,
            peers,
            queues,
            wants,
            askers,
            expectations,
            retrieval,
            routers);
    downloads =
        new Downloads(
            loop,
            settings,
            stats,
            store,
            admission,
            expectations,
            downloadFactory,
            this::onOutcome);
    prefetches = new Prefetches(loop, settings, store, downloads);

    // Delivering and announcing.
    blocks = new Blocks(loop, settings, store, space.pins);
    server =
        new BitswapServer(
            loop,
            host,
            settings,
            denylist,
            stats,
            blocks,
            wants,
            queues,
            new Random(seed),
            this::isShared,
            this::onServed,
            this::onLost);
    greetings = new Greetings(loop, host, settings, server, peers::isCache);
    announcer =
        new Announcer(
            loop,
            host,
            settings,
            denylist,
            stats,
            space.index,
            space.window,
            files,
            this::mayAnnounceStore,
            clock);

    // The three sources of orders.
    ExpectedSummaries summaries = new ExpectedSummaries(loop, expectations);
    SiteOrders siteOrders = new SiteOrders(loop, admission, downloads);
    SiteFactory siteFactory =
        new SiteFactory(
            loop,
            host,
            denylist,
            space.pins,
            store,
            siteOrders,
            summaries,
            announcer,
            Dns.system(() -> settings.get(Options.RESOLVERS)),
            routers,
            clock,
            seed);
    sites =
        new Sites(
            loop,
            host,
            settings,
            stats,
            log,
            space.index,
            space.pins,
            space.uploads,
            files,
            usage,
            siteFactory);
    store.listen(sites);
    addedSites = new AddedSites(loop, files, sites::relist);
    sites.alsoFollow(addedSites);
    KeyFolder keys = new KeyFolder(files, new SecretFiles(disk, directory));
    siteNames = new SignedSites(loop, host, settings, log, routers, keys, clock, sites);
    sites.alsoFollow(siteNames);
    sites.useSigner(siteNames);
    RequestCounter counter =
        new RequestCounter(
            loop, settings, stats, wants, askers, space.index, space.uses, space.allocator, seed);
    demand =
        new DemandOrders(
            loop,
            settings,
            store,
            wants,
            space.index,
            space.window,
            space.allocator,
            downloads,
            prefetches,
            sites,
            server);
    GatewayReads gatewayReads =
        new GatewayReads(
            loop,
            host,
            settings,
            denylist,
            store,
            quotas,
            downloads,
            counter,
            demand,
            sites::find,
            this::onServedOverHttp);
    routing = new RoutingAnswers(loop, host, store, sites);
    Dns strangersDns = Dns.separate(() -> settings.get(Options.RESOLVERS));
    names = new NameResolver(loop, host, settings, denylist, sites, strangersDns, routers, clock);
    uploads =
        new Uploads(
            loop,
            settings,
            denylist,
            log,
            space.index,
            space.pins,
            space.uploads,
            store,
            files,
            sites,
            siteNames,
            routing::self,
            clock,
            seed);
    store.listen(uploads);
    sites.alsoFollow(uploads);

    // The path through them, and the ways in.
    UsageCounter usageCounter = new UsageCounter(stats, space.index, space.uses, sites, usage);
    responses = new ResponseQueue(loop, stats, usageCounter::onResponse);
    engine =
        new Engine(
            loop,
            settings,
            stats,
            counter,
            demand,
            sites,
            gatewayReads,
            prefetches,
            downloads,
            expectations,
            store,
            space.uses,
            wants,
            blocks,
            server,
            announcer,
            usageCounter);
    MessageRouter router =
        new MessageRouter(
            loop, engine, demand, peers, downloads, server, greetings, sites, summaries);
    gate =
        new Gate(
            loop,
            host,
            settings,
            denylist,
            stats,
            store,
            blocks,
            server,
            sites,
            expectations,
            engine,
            router,
            seed);
    FileSizes sizes = new FileSizes(loop, store, seed);
    BlockReports blockReports =
        new BlockReports(
            loop,
            store,
            admission,
            downloads,
            space.window,
            space.pins,
            space.inventory,
            space.readers,
            sizes,
            journal,
            new Owners(sites, uploads, space.uploads));
    lookups = new Lookups(loop, denylist, store, sites, names, blockReports);
    reports =
        new Reports(
            loop,
            host,
            settings,
            stats,
            store,
            peers,
            wants,
            space.index.usage(),
            space.window,
            space.pins,
            space.inventory,
            sizes,
            journal,
            server::isReader);
  }

  /** Does what is due by the clock. The loop calls it at least once a second. */
  void tick() {
    loop.runEach(
        () -> space.tick(loop.now()),
        store::tick,
        () -> wants.expire(loop.now()),
        demand::tick,
        responses::drain,
        usage::tick,
        addedSites::tick,
        sites::tick,
        siteNames::tick,
        uploads::tick,
        downloads::tick,
        server::tick);
    if (settings.mode() == Mode.CACHE) {
      loop.runEach(announcer::tick, this::greetPeers);
    }
    journal.flush();
  }

  /** Starts whatever this turn's events made possible, and sends the messages that result. */
  void flush() {
    loop.runEach(
        responses::drain,
        peers::survey,
        engine::advance,
        queues::flush,
        () -> reports.publishGauges(announcer.queued(), uploads.pinCount()));
  }

  /** Cancels the downloads and saves what a restart needs. */
  void finish() {
    loop.runEach(
        () -> downloads.cancelIf(order -> true),
        queues::flush,
        responses::drain,
        usage::finish,
        sites::finish,
        announcer::finish,
        store::finish,
        journal::finish);
  }

  void reconfigure(Settings changed) {
    settings.use(changed);
    space.reconfigure(changed, loop.now());
    admission.forgetDecisions();
    if (settings.mode() != Mode.CACHE
        || !settings.get(Options.PREFETCH)
        || settings.get(Options.SITES_ONLY)) {
      prefetches.stopBelow(top -> true);
    }
    if (settings.mode() != Mode.CACHE) {
      downloads.cancelIf(order -> true);
      server.standDown();
    }
    sites.reconfigure();
    loop.tickBy(loop.now());
  }

  void deny(Denylist changed) {
    denylist.use(changed);
    prefetches.stopBelow(store::denies);
    downloads.cancelIf(order -> store.denies(order.placement()));
    blocks.dropPassing();
    store.recheck();
    sites.reconfigure();
    loop.tickBy(loop.now());
  }

  void purge(Multihash key, boolean recursive, boolean force, CompletableFuture<Purged> result) {
    UploadGuard guard;
    try {
      guard =
          directory.mayHoldUploads() && !uploads.knowsItsBlocks()
              ? UploadGuard.inDoubt("the uploads have not been read yet", force)
              : new UploadGuard(space.uploads::pins, force);
      guard.check(key);
    } catch (Refused e) {
      result.completeExceptionally(e);
      return;
    }
    prefetches.stopBelow(
        top -> top.cid().multihash().equals(key) || top.root().multihash().equals(key));
    downloads.cancelIf(order -> order.key().equals(key) || (recursive && order.root().equals(key)));
    blocks.dropPassing();
    store.purge(key, recursive, guard, result);
  }

  private void greetPeers() {
    sites
        .roots()
        .filter(root -> store.find(root.multihash()) != null)
        .findFirst()
        .ifPresent(greetings::greetPeers);
  }

  // The following let a part that is built early call one that is built later.

  private void onOutcome(Outcome outcome) {
    engine.onOutcome(outcome);
  }

  private void onServed(PeerId reader, Multihash key, int bytes) {
    engine.onServed(reader, key, bytes);
  }

  private void onServedOverHttp(PeerId client, InetAddress address, Multihash key) {
    engine.onUsed(client, address, key, 0);
  }

  private void onLost(Multihash key) {
    demand.retryForReaders(key);
  }

  private boolean mayAnnounceStore() {
    return store.isLoaded() && sites.hasSortedOutOtherContent();
  }

  private boolean isShared(Multihash key) {
    return sites.isShared(key);
  }
}
