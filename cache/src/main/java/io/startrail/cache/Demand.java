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
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Counts requests, and acts on the blocks that they make popular. */
final class Demand {
  private static final int REMINDERS = 2048;
  private static final long LOOK_AGAIN = TimeUnit.SECONDS.toNanos(2);

  private static final Set<Event> PASSING =
      EnumSet.of(
          Event.FETCH_NOT_FOUND,
          Event.FETCH_TIMEOUT,
          Event.FETCH_ENOUGH_COPIES,
          Event.FETCH_WRITE_FAILED,
          Event.SKIPPED_BACKOFF,
          Event.SKIPPED_PEER_LIMIT,
          Event.SKIPPED_DISK,
          Event.DROPPED_FETCH);

  private final Map<Multihash, Long> reminders = new LinkedHashMap<>();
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
    long now = context.now();
    if (space.get(key) != null || !space.wanted(key, now)) {
      return;
    }
    List<Ledger.Waiting> askers = fetcher.askers().waitingFor(key);
    Cid name = cid == null && !askers.isEmpty() ? askers.get(0).want().cid() : cid;
    Event refusal =
        fetcher.order(
            Order.demanded(
                key, name, peer, space.demand(key, now), fetcher.askers().areLeftWaiting(key)));
    if (refusal != null) {
      onUnfetched(key, refusal);
    }
  }

  /** Not every client repeats its wants, so a block that may yet be had is looked at again. */
  void onUnfetched(Multihash key, Event why) {
    if (PASSING.contains(why) && reminders.size() < REMINDERS) {
      reminders.putIfAbsent(key, context.now() + LOOK_AGAIN);
    }
  }

  void tick() {
    List<Multihash> due =
        reminders.entrySet().stream()
            .takeWhile(reminder -> reminder.getValue() <= context.now())
            .map(Map.Entry::getKey)
            .toList();
    for (Multihash key : due) {
      reminders.remove(key);
      fetcher.askers().waitingFor(key).stream()
          .findFirst()
          .ifPresent(waiting -> consider(waiting.peer(), key, waiting.want().cid()));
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
}
