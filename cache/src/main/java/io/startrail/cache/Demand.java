package io.startrail.cache;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Ledger;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.fetch.Fetcher;
import io.startrail.cache.fetch.Marks;
import io.startrail.cache.fetch.Order;
import io.startrail.cache.prefetch.Prefetcher;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.serve.Announcer;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Probe;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import org.jspecify.annotations.Nullable;

/** Counts requests, and acts on the blocks that they make popular. */
final class Demand {
  private final Context context;
  private final Space space;
  private final Ledger ledger;
  private final Fetcher fetcher;
  private final Prefetcher prefetcher;
  private final Announcer announcer;
  private final long seed;

  Demand(
      Context context,
      Space space,
      Ledger ledger,
      Fetcher fetcher,
      Prefetcher prefetcher,
      Announcer announcer,
      long seed) {
    this.context = context;
    this.space = space;
    this.ledger = ledger;
    this.fetcher = fetcher;
    this.prefetcher = prefetcher;
    this.announcer = announcer;
    this.seed = seed;
  }

  /** The CID is null for a DHT request, which carries none. */
  void onRequest(PeerId peer, Multihash key, @Nullable Cid cid) {
    if (!context.get(Options.PROBES).contains(cid == null ? Probe.DHT : Probe.BITSWAP)) {
      return;
    }
    Event ignored = reasonToIgnore(peer, key, cid);
    if (ignored != null) {
      context.stats.count(ignored);
      return;
    }
    context.stats.count(cid == null ? Event.DHT_REQUEST : Event.BITSWAP_REQUEST);
    int demand = space.request(key, peer.multihash().fingerprint(seed), context.now());
    Held held = space.get(key);
    if (held == null) {
      fetcher.onRequest(key, peer);
      consider(peer, key, cid);
    } else if (held.ready() && context.mode() == Mode.CACHE) {
      announcer.offer(held);
      prefetcher.onHit(key, cid, peer, demand);
    }
  }

  /** Orders a block that is not held, if the policy wants it. */
  void consider(PeerId peer, Multihash key, @Nullable Cid cid) {
    if (space.get(key) == null && space.wanted(key, context.now())) {
      Cid name = cid == null ? nameInOpenWants(key) : cid;
      fetcher.order(Order.demanded(key, name, peer, space.demand(key, context.now())));
    }
  }

  private @Nullable Event reasonToIgnore(PeerId peer, Multihash key, @Nullable Cid cid) {
    if (key.isIdentity()) {
      return Event.IGNORED_IDENTITY;
    }
    if (key.digestLength() < HashFunction.MIN_DIGEST_BYTES) {
      return Event.IGNORED_MALFORMED;
    }
    // A DHT request has no room for a mark, but a cache asks its peers before it walks.
    boolean fromCache =
        cid == null && ledger.find(peer, key).filter(Marks::isFromCache).isPresent();
    return fromCache ? Event.IGNORED_CACHE : null;
  }

  private @Nullable Cid nameInOpenWants(Multihash key) {
    return ledger.waitingFor(key).stream()
        .map(Ledger.Waiting::want)
        .filter(want -> !Marks.isFromCache(want))
        .map(want -> want.cid())
        .findFirst()
        .orElse(null);
  }
}
