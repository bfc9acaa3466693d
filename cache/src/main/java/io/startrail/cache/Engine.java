package io.startrail.cache;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Ledger;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.fetch.Admission;
import io.startrail.cache.fetch.Expectations;
import io.startrail.cache.fetch.Fetcher;
import io.startrail.cache.fetch.Marks;
import io.startrail.cache.fetch.Outcome;
import io.startrail.cache.prefetch.Prefetcher;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Courier;
import io.startrail.cache.serve.Announcer;
import io.startrail.cache.serve.Server;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.store.Disk;
import io.startrail.cache.store.Journal;
import io.startrail.cache.store.Store;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Builds a cache's parts and routes events among them, on the loop's thread unless noted. */
final class Engine {
  private static final int WAITING_WANTS = 32_768;

  private final Context context;
  private final Ledger ledger = new Ledger(WAITING_WANTS);
  private final Space space;
  private final Journal journal;
  private final Store store;
  private final Courier courier;
  private final Server server;
  private final Announcer announcer;
  private final Admission admission;
  private final Fetcher fetcher;
  private final Prefetcher prefetcher;
  private final Demand demand;

  Engine(Context context, Settings settings, CacheDirectory directory, Disk disk, long seed) {
    Random random = new Random(seed);
    this.context = context;
    space = new Space(settings, seed);
    journal = new Journal(context, disk, directory);
    store = new Store(context, space, disk, directory, journal);
    courier = new Courier(context);
    server = new Server(context, store, space, ledger, courier, this::onLost);
    announcer = new Announcer(context, space);
    admission = new Admission(context, store, journal);
    fetcher =
        new Fetcher(context, store, space, ledger, courier, admission, random, this::onOutcome);
    prefetcher = new Prefetcher(context, store, space, fetcher, random);
    demand = new Demand(context, space, ledger, fetcher, prefetcher, announcer, seed);
  }

  /** From any thread. */
  boolean holds(Multihash key) {
    return store.find(key) != null;
  }

  /** From any thread. */
  boolean isReader(PeerId peer) {
    return server.isReader(peer);
  }

  Expectations expectations() {
    return fetcher.expectations();
  }

  void onGetProviders(PeerId peer, Multihash key) {
    demand.onRequest(peer, key, null);
  }

  void onBitswap(Sorting heard) {
    PeerId peer = heard.peer;
    if (heard.full) {
      server.forget(peer);
    }
    heard.blocks.forEach(block -> fetcher.onBlock(peer, block.cid(), block.data()));
    heard.presences.forEach(presence -> fetcher.onPresence(peer, presence));
    if (context.mode() == Mode.CACHE) {
      heard.overheard.forEach(reply -> fetcher.scout().onReply(peer, reply));
    }
    for (int i = 0; i < heard.strayBlocks; i++) {
      fetcher.onStrayBlock(peer);
    }
    for (Want want : heard.wants) {
      if (want.cancel()) {
        server.cancel(peer, want);
        fetcher.onCancel(want.key());
      } else {
        onWant(peer, want, !heard.withheld.isEmpty() && heard.withheld.contains(want));
      }
    }
  }

  void onDisconnect(PeerId peer) {
    server.forget(peer);
    fetcher.onDisconnect(peer);
  }

  void read(Cid cid, CompletableFuture<@Nullable Block> result) {
    if (context.denies(cid) || store.isBusyReading()) {
      result.complete(null);
    } else {
      store.read(
          cid.multihash(), data -> result.complete(data == null ? null : Block.of(cid, data)));
    }
  }

  void reconfigure(Settings settings) {
    context.use(settings);
    space.reconfigure(settings, context.now());
    admission.reconsider();
    if (context.mode() != Mode.CACHE || !settings.get(Options.PREFETCH)) {
      prefetcher.standDown();
    }
    if (context.mode() != Mode.CACHE) {
      fetcher.cancelIf(cid -> true);
      server.standDown();
    }
    context.loop.tickBy(context.now());
  }

  void deny(Denylist denylist) {
    context.use(denylist);
    fetcher.cancelIf(context::denies);
    store.recheck();
    context.loop.tickBy(context.now());
  }

  void purge(Multihash key, CompletableFuture<Boolean> result) {
    fetcher.cancelIf(cid -> cid.multihash().equals(key));
    store.purge(key, result);
  }

  Snapshot snapshot(int limit) {
    long now = context.now();
    List<Snapshot.HotBlock> hottest =
        space.hottest(limit, now).stream()
            .map(
                held ->
                    new Snapshot.HotBlock(
                        held.key(),
                        held.size(),
                        space.demand(held.key(), now),
                        held.pinned(),
                        held.timesServed()))
            .toList();
    return new Snapshot(hottest, journal.recent());
  }

  void tick() {
    space.cool(context.now());
    store.tick();
    demand.tick();
    fetcher.tick();
    prefetcher.tick();
    server.tick();
    if (context.mode() == Mode.CACHE) {
      announcer.tick();
    }
    journal.flush();
  }

  /** Starts whatever this turn's events made possible. */
  void flush() {
    prefetcher.flush();
    fetcher.flush();
    server.flush();
    if (context.mode() == Mode.CACHE) {
      announcer.flush();
    }
    courier.flush();
    publishGauges();
  }

  void finish() {
    fetcher.cancelIf(cid -> true);
    courier.flush();
    journal.finish();
  }

  private void onWant(PeerId peer, Want want, boolean withheld) {
    boolean fromCache = Marks.isFromCache(want);
    if (context.mode() == Mode.CACHE && want.key().isVerifiable()) {
      server.want(peer, want, withheld && !expectations().isComing(want.key()));
    }
    if (fromCache) {
      context.stats.count(Event.IGNORED_CACHE);
      fetcher.onRival(want.key(), peer);
    } else {
      context.stats.count(holds(want.key()) ? Event.HIT : Event.MISS);
      demand.onRequest(peer, want.key(), want.cid());
    }
  }

  private void onLost(PeerId peer, Want want) {
    demand.consider(peer, want.key(), want.cid());
  }

  private void onOutcome(Outcome outcome) {
    if (outcome.wasAwaited() && outcome.data() == null) {
      server.refuseWaiting(outcome.order().key());
    }
    if (context.mode() != Mode.CACHE) {
      return;
    }
    Held held = store.find(outcome.order().key());
    if (held == null) {
      demand.onUnfetched(outcome.order().key(), outcome.event());
    } else {
      server.deliver(held.key());
      if (outcome.order().isChild()) {
        announcer.defer(held);
      } else {
        announcer.offer(held);
      }
    }
    prefetcher.onOutcome(outcome);
  }

  private void publishGauges() {
    context.stats.set(Gauge.CACHE_BLOCKS, space.blocks());
    context.stats.set(Gauge.CACHE_BYTES, space.bytes());
    context.stats.set(Gauge.PINNED_BLOCKS, space.pinnedBlocks());
    context.stats.set(Gauge.PINNED_BYTES, space.pinnedBytes());
    context.stats.set(Gauge.STORAGE_MAX_BYTES, context.get(Options.STORAGE_MAX));
    context.stats.set(Gauge.PIN_WATERMARK_BYTES, space.watermarkBytes());
    context.stats.set(Gauge.QUEUED_PROVIDES, announcer.queued());
    context.stats.set(Gauge.WAITING_WANTS, ledger.size());
  }
}
