package io.startrail.cache;

import io.startrail.addresses.Dns;
import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.admit.Admission;
import io.startrail.cache.admit.CopyLimit;
import io.startrail.cache.admit.Order;
import io.startrail.cache.admit.Quotas;
import io.startrail.cache.announce.Announcer;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.download.DownloadFactory;
import io.startrail.cache.download.Downloads;
import io.startrail.cache.download.Expectations;
import io.startrail.cache.download.Outcome;
import io.startrail.cache.download.Prefetches;
import io.startrail.cache.peers.HostSearches;
import io.startrail.cache.peers.MessageQueues;
import io.startrail.cache.peers.Peers;
import io.startrail.cache.peers.Redialler;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.serve.BitswapServer;
import io.startrail.cache.serve.Blocks;
import io.startrail.cache.serve.Greetings;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Probe;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.site.Sites;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.store.Disk;
import io.startrail.cache.store.Journal;
import io.startrail.cache.store.Purged;
import io.startrail.cache.store.StateFiles;
import io.startrail.cache.store.Store;
import io.startrail.cache.wants.Marks;
import io.startrail.cache.wants.OpenWants;
import io.startrail.cache.wants.RecentAskers;
import java.time.InstantSource;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Builds a cache's parts and routes events among them, on the loop's thread unless noted. */
final class Engine {
  private static final int OPEN_WANTS = 32_768;
  private static final int RECENT_REQUESTS = 65_536;

  private final Loop loop;
  private final LiveSettings settings;
  private final LiveDenylist denylist;
  private final Stats stats;
  private final Space space;
  private final Journal journal;
  private final Store store;
  private final Blocks blocks;
  private final OpenWants wants;
  private final MessageQueues queues;
  private final Peers peers;

  private final HostSearches hostSearches;
  private final Admission admission;
  private final Expectations expectations = new Expectations();
  private final Downloads downloads;
  private final Prefetches prefetches;
  private final BitswapServer server;
  private final Greetings greetings;
  private final Announcer announcer;
  private final SiteOrders siteOrders;
  private final Sites sites;
  private final RequestCounter counter;
  private final Demand demand;
  private final GatewayReads gatewayReads;
  private final Reports reports;

  Engine(
      Loop loop,
      Host host,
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
    this.stats = stats;
    space = new Space(settings.current(), seed, directory.footprint());
    journal = new Journal(settings, stats, log, disk, directory);
    store = new Store(loop, settings, denylist, stats, log, space, disk, directory, journal);
    blocks = new Blocks(loop, settings, store);
    wants = new OpenWants(settings.tableSize(OPEN_WANTS));
    RecentAskers askers = new RecentAskers(settings.tableSize(RECENT_REQUESTS), seed);
    queues = new MessageQueues(loop, host, settings, stats);
    peers = new Peers(loop, host, settings, queues);
    Redialler redialler = new Redialler(loop, host, settings, stats, peers);
    hostSearches = new HostSearches(loop, host, peers, redialler, askers);
    Quotas quotas = new Quotas(loop, host, settings);
    admission =
        new Admission(
            loop,
            host,
            settings,
            stats,
            log,
            store,
            journal,
            new CopyLimit(loop, host, settings, peers, wants, askers),
            quotas);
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
    greetings = new Greetings(loop, host, settings, server, askers, peers::isCache);
    DownloadFactory factory =
        new DownloadFactory(
            loop,
            host,
            settings,
            stats,
            log,
            store,
            admission,
            peers,
            redialler,
            queues,
            wants,
            askers,
            expectations);
    downloads =
        new Downloads(
            loop, settings, stats, store, admission, expectations, factory, this::onOutcome);
    prefetches = new Prefetches(loop, settings, store, downloads);
    StateFiles files = new StateFiles(disk, directory);
    announcer =
        new Announcer(
            loop,
            host,
            settings,
            denylist,
            stats,
            space,
            files,
            store::isLoaded,
            InstantSource.system());
    siteOrders = new SiteOrders(loop, expectations, downloads);
    sites =
        new Sites(
            loop,
            host,
            settings,
            denylist,
            stats,
            log,
            space,
            store,
            files,
            announcer,
            siteOrders,
            Dns.system(),
            InstantSource.system(),
            seed);
    counter = new RequestCounter(loop, settings, stats, wants, askers, space, seed);
    demand = new Demand(loop, settings, store, wants, space, downloads, prefetches, sites, server);
    gatewayReads =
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
            this::onServed);
    reports =
        new Reports(
            loop, host, settings, stats, store, admission, peers, wants, space, journal, downloads);
  }

  /** From any thread. */
  boolean holds(Multihash key) {
    return store.find(key) != null;
  }

  /** From any thread. */
  boolean canServe(Multihash key) {
    return blocks.has(key);
  }

  /** From any thread. */
  boolean isReader(PeerId peer) {
    return server.isReader(peer);
  }

  Expectations expectations() {
    return expectations;
  }

  Sites sites() {
    return sites;
  }

  GatewayReads gatewayReads() {
    return gatewayReads;
  }

  Reports reports() {
    return reports;
  }

  void onGetProviders(PeerId peer, Multihash key) {
    Held held = store.find(key);
    Cid root = held == null || settings.mode() != Mode.CACHE ? null : space.fileNameOf(held);
    if (root != null) {
      greetings.onLookup(peer, root);
      // The reader will ask for the leaves, perhaps with a root that came from somebody else.
      demand.onRequest(peer, key, root);
    }
    onRequest(peer, key, null);
  }

  void onBitswap(MessageSplit heard) {
    PeerId peer = heard.peer;
    if (heard.full) {
      server.forget(peer);
    }
    for (MessageSplit.Verified block : heard.blocks) {
      if (!siteOrders.take(peer, block.cid(), block.data())) {
        downloads.onBlock(peer, block.cid(), block.data());
      }
    }
    for (Presence presence : heard.presences) {
      if (!presence.cid().equals(Marks.PING)) {
        downloads.onPresence(peer, presence);
      } else {
        peers.onPong(peer);
      }
    }
    if (settings.mode() == Mode.CACHE) {
      heard.overheard.forEach(reply -> hostSearches.onReply(peer, reply));
    }
    if (heard.hasStrayBlock) {
      peers.of(peer).sentStrayBlock(loop.now());
    }
    for (Want want : demand.inReadingOrder(heard.wants)) {
      if (want.cancel()) {
        server.cancel(peer, want);
        if (settings.mode() == Mode.CACHE && blocks.isOfSite(want.key())) {
          greetings.onCancel(peer, want.cid());
        }
      } else if (Sites.isGossip(want)) {
        peers.onMark(peer);
        sites.onGossip(peer, want);
      } else {
        onWant(peer, want, heard.isWithheld(want));
      }
    }
  }

  void onDisconnect(PeerId peer) {
    server.forget(peer);
    greetings.onDisconnect(peer);
    peers.onDisconnect(peer);
    downloads.onDisconnect(peer);
    sites.onDisconnect(peer);
  }

  void read(Cid cid, CompletableFuture<@Nullable Block> result) {
    if (denylist.denies(cid) || store.isBusyReading()) {
      result.complete(null);
    } else {
      store.read(
          cid.multihash(), data -> result.complete(data == null ? null : Block.of(cid, data)));
    }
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

  void purge(Multihash key, boolean recursive, CompletableFuture<Purged> result) {
    prefetches.stopBelow(
        top -> top.cid().multihash().equals(key) || top.root().multihash().equals(key));
    downloads.cancelIf(order -> order.key().equals(key) || (recursive && order.root().equals(key)));
    blocks.dropPassing();
    store.purge(key, recursive, result);
  }

  void tick() {
    space.cool(loop.now());
    store.tick();
    wants.expire(loop.now());
    demand.tick();
    sites.tick();
    downloads.tick();
    server.tick();
    if (settings.mode() == Mode.CACHE) {
      announcer.tick();
      sites
          .roots()
          .filter(root -> holds(root.multihash()))
          .findFirst()
          .ifPresent(greetings::greetPeers);
    }
    journal.flush();
  }

  /** Starts whatever this turn's events made possible. */
  void flush() {
    peers.survey();

    sites.flush();
    prefetches.flush();
    downloads.flush();
    server.flush();
    if (settings.mode() == Mode.CACHE) {
      announcer.flush();
    }
    queues.flush();
    reports.publishGauges(announcer.queued());
  }

  void finish() {
    downloads.cancelIf(order -> true);
    queues.flush();
    sites.finish();
    announcer.finish();
    store.finish();
    journal.finish();
  }

  private void onWant(PeerId peer, Want want, boolean withheld) {
    Multihash key = want.key();
    boolean fromCache = Marks.isFromCache(want);
    if (settings.mode() == Mode.CACHE && key.isVerifiable()) {
      server.want(peer, want, withheld && !expectations.isComing(key));
    }
    if (fromCache) {
      stats.count(Event.IGNORED_CACHE);
      peers.onMark(peer);
      downloads.onWant(peer, key, true);
    } else {
      stats.count(holds(key) ? Event.HIT : Event.MISS);
      onRequest(peer, key, want.cid());
    }
  }

  private void onRequest(PeerId peer, Multihash key, @Nullable Cid cid) {
    if (counter.onRequest(peer, key, cid == null ? Probe.DHT : Probe.BITSWAP)) {
      demand.onRequest(peer, key, cid);
      downloads.onWant(peer, key, false);
      Held held = store.find(key);
      if (held != null && settings.mode() == Mode.CACHE) {
        announcer.offer(held);
      }
    }
  }

  private void onServed(PeerId reader, Multihash key, int bytes) {
    Held held = store.find(key);
    if (held != null) {
      space.read(held, reader);
    }
    sites.onServed(key, bytes);
  }

  private boolean isShared(Multihash key) {
    return sites.isShared(key);
  }

  private void onLost(Multihash key) {
    demand.owe(key);
  }

  private void onOutcome(Outcome outcome) {
    Order order = outcome.order();
    byte[] data = outcome.data();
    if (expectations.endPromise(order.key()) && data == null) {
      server.refuseWaiting(order.key());
    }
    if (settings.mode() != Mode.CACHE || data == null) {
      return;
    }
    Held held = store.find(order.key());
    if (held != null) {
      sites.onStored(order.key(), outcome.sender());
      if (order.key().equals(order.root())) {
        announcer.offer(held);
      } else {
        announcer.defer(held);
        greetings.onStored(order.root(), order.cid());
      }
    } else if (!wants.all(order.key()).isEmpty()) {
      blocks.passOn(order.key(), data);
    }
    server.deliver(order.key());
  }
}
