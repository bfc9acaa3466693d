package io.startrail.cache;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.admit.Order;
import io.startrail.cache.announce.Announcer;
import io.startrail.cache.download.Downloads;
import io.startrail.cache.download.Expectations;
import io.startrail.cache.download.Outcome;
import io.startrail.cache.download.Prefetches;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.Placement;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.serve.BitswapServer;
import io.startrail.cache.serve.Blocks;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Probe;
import io.startrail.cache.site.Sites;
import io.startrail.cache.space.BlockUses;
import io.startrail.cache.store.Store;
import io.startrail.cache.wants.Marks;
import io.startrail.cache.wants.OpenWants;
import java.net.InetAddress;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The path of a block through the cache. All of it runs on the loop's thread.
 *
 * <pre>
 *   overheard demand ─┐
 *   a followed site  ─┼→ admit → download → verify → store → deliver → announce
 *   a gateway read   ─┘
 * </pre>
 *
 * <p>The three sources differ only in why they want a block. Each gives an {@link Order} to {@link
 * Downloads}, which asks admission, fetches the block, and stores it once its hash has matched. The
 * {@link Outcome} comes back here, to be delivered and announced. The methods below are in that
 * order.
 */
final class Engine {
  private final Loop loop;
  private final LiveSettings settings;
  private final Stats stats;
  private final RequestCounter counter;
  private final DemandOrders demand;
  private final Sites sites;
  private final GatewayReads gatewayReads;
  private final Prefetches prefetches;
  private final Downloads downloads;
  private final Expectations expectations;
  private final Store store;
  private final BlockUses uses;
  private final OpenWants wants;
  private final Blocks blocks;
  private final BitswapServer server;
  private final Announcer announcer;
  private final UsageCounter usage;

  Engine(
      Loop loop,
      LiveSettings settings,
      Stats stats,
      RequestCounter counter,
      DemandOrders demand,
      Sites sites,
      GatewayReads gatewayReads,
      Prefetches prefetches,
      Downloads downloads,
      Expectations expectations,
      Store store,
      BlockUses uses,
      OpenWants wants,
      Blocks blocks,
      BitswapServer server,
      Announcer announcer,
      UsageCounter usage) {
    this.loop = loop;
    this.settings = settings;
    this.stats = stats;
    this.counter = counter;
    this.demand = demand;
    this.sites = sites;
    this.gatewayReads = gatewayReads;
    this.prefetches = prefetches;
    this.downloads = downloads;
    this.expectations = expectations;
    this.store = store;
    this.uses = uses;
    this.wants = wants;
    this.blocks = blocks;
    this.server = server;
    this.announcer = announcer;
    this.usage = usage;
  }

  // The first source: overheard demand.

  /** A peer asked the DHT who provides a block. */
  void onLookup(PeerId peer, Multihash key) {
    HeldBlock held = store.find(key);
    Cid root = held == null || !isCaching() ? null : held.cidAsRoot();
    if (root != null) {
      // The reader will ask for the leaves, even if it gets the root from somebody else.
      demand.onRequest(peer, key, root);
    }
    onRequest(peer, key, null);
  }

  /** A peer sent a Bitswap want. If it was withheld from the host, only the cache can answer it. */
  void onWant(PeerId peer, Want want, boolean withheld) {
    Multihash key = want.key();
    if (isCaching() && key.isVerifiable()) {
      server.want(peer, want, withheld && !expectations.isComing(key));
    }
    if (Marks.isFromCache(want)) {
      // Another cache's want only repeats the demand that it has heard, so it is not counted.
      stats.count(Event.IGNORED_CACHE);
      downloads.onWant(peer, key, true);
    } else {
      stats.count(store.serves(key) ? Event.HIT : Event.MISS);
      onRequest(peer, key, want.cid());
    }
  }

  /** Counts a request, and orders its block if that is due. A DHT request has no CID. */
  private void onRequest(PeerId peer, Multihash key, @Nullable Cid cid) {
    if (counter.onRequest(peer, key, cid == null ? Probe.DHT : Probe.BITSWAP)) {
      demand.onRequest(peer, key, cid);
      downloads.onWant(peer, key, false);
      HeldBlock held = store.find(key);
      if (held != null && isCaching()) {
        announcer.offer(held);
      }
    }
  }

  // The second source: a followed site.

  /** Nobody has to ask for a site. It walks its DAG, and orders each block that it lacks. */
  private void fillSites() {
    sites.flush();
  }

  // The third source: a gateway read.

  /** An HTTP client wants a block, which is read from the store or ordered. */
  void onGatewayRead(Read.Request request, CompletableFuture<Read> result) {
    gatewayReads.read(request, result);
  }

  // Admit, download, verify and store.

  /** At the end of each turn of the loop, moves everything along the path as far as it can go. */
  void advance() {
    loop.runEach(this::fillSites, prefetches::flush, downloads::flush, server::flush);
    if (isCaching()) {
      announcer.flush();
    }
  }

  // Deliver and announce.

  /** A download has ended. Its block is stored, or came but found no room, or did not come. */
  void onOutcome(Outcome outcome) {
    Order order = outcome.order();
    byte[] data = outcome.data();
    if (expectations.endPromise(order.key()) && data == null) {
      server.refuseWaiting(order.key());
    }
    if (!isCaching() || data == null) {
      return;
    }
    HeldBlock held = store.find(order.key());
    if (held != null) {
      sites.onStored(held, outcome.sender());
      announce(order, held);
    } else if (!wants.all(order.key()).isEmpty()) {
      blocks.passOn(order.key(), data);
    }
    server.deliver(order.key());
  }

  /** A root is announced on the DHT. A block below it is not, until it is popular itself. */
  private void announce(Order order, HeldBlock held) {
    if (order.key().equals(order.root())) {
      announcer.offer(held);
    } else {
      announcer.defer(held);
    }
  }

  /** A block has been sent by Bitswap. */
  void onServed(PeerId reader, Multihash key, int bytes) {
    onUsed(reader, null, key, bytes);
    Placement below = demand.placementOf(key);
    usage.onBlockSent(reader, key, below == null ? Cid.v1(Cid.RAW, key) : below.root(), bytes);
  }

  /** A reader has had a block, by Bitswap or for a response. That is a reason to keep it longer. */
  void onUsed(PeerId reader, @Nullable InetAddress httpClient, Multihash key, int bytes) {
    HeldBlock held = store.find(key);
    if (held != null) {
      uses.onServed(held, reader, httpClient, bytes, loop.now());
    }
    sites.onServed(key);
  }

  private boolean isCaching() {
    return settings.mode() == Mode.CACHE;
  }
}
