package io.startrail.cache.fetch;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Ledger;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.cache.fetch.Fetch.Lead;
import io.startrail.cache.fetch.Fetch.Phase;
import io.startrail.cache.fetch.Fetch.Reply;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Courier;
import io.startrail.cache.settings.Options;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.Store;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Runs one fetch per block, from its order to its outcome. {@link Pilot} makes its choices. */
public final class Fetcher {
  /** Most fetches find nobody and move no bytes, so many more may search than download. */
  private static final int SEARCHES_PER_DOWNLOAD = 8;

  private static final int HOLDERS_REPORTED = 12;
  private static final long HOST_TIMEOUT = TimeUnit.SECONDS.toNanos(10);
  private static final long TICK = TimeUnit.MILLISECONDS.toNanos(200);

  private final Context context;
  private final Store store;
  private final Admission admission;
  private final Sources sources = new Sources();
  private final Expectations expectations = new Expectations();
  private final Backlog backlog = new Backlog();
  private final Map<Multihash, Fetch> fetches = new LinkedHashMap<>();
  private final Roster roster;
  private final Origins origins;
  private final Askers askers;
  private final Copies copies;
  private final Scout scout;
  private final Search search;
  private final Downloads downloads;
  private final Pilot pilot;
  private final Consumer<Outcome> listener;

  private boolean news;

  public Fetcher(
      Context context,
      Store store,
      Space space,
      Ledger ledger,
      Courier courier,
      Admission admission,
      Random random,
      Consumer<Outcome> listener) {
    this.context = context;
    this.store = store;
    this.admission = admission;
    this.listener = listener;
    this.roster = new Roster(context, sources);
    this.scout = new Scout(context, sources, roster, courier);
    this.search = new Search(context, sources, roster, courier, random, () -> news = true);
    this.downloads = new Downloads(context, courier, expectations);
    Rivals rivals = new Rivals(ledger, sources, context.host.self().multihash());
    this.origins = new Origins(context);
    this.askers = new Askers(context, ledger, sources);
    this.copies = new Copies(context, askers, rivals, space);
    this.pilot = new Pilot(context, search, downloads, rivals, origins, copies, new Landing());
  }

  public Scout scout() {
    return scout;
  }

  public Expectations expectations() {
    return expectations;
  }

  /** Returns why the order is refused, or null if the listener will hear of this block. */
  public @Nullable Event order(Order order) {
    Fetch running = fetches.get(order.key());
    if (running != null) {
      running.order = running.order.merge(order);
      return null;
    }
    Event refusal = backlog.contains(order.key()) ? null : admission.refusal(order);
    Order dropped = refusal == null ? backlog.add(order) : null;
    if (dropped != null) {
      context.stats.count(Event.DROPPED_FETCH);
      if (dropped.key().equals(order.key())) {
        return Event.DROPPED_FETCH;
      }
      listener.accept(new Outcome(dropped, Event.DROPPED_FETCH));
    }
    return refusal;
  }

  public Askers askers() {
    return askers;
  }

  public void onRequest(Multihash key, PeerId peer) {
    sources.requested(key, peer);
    Fetch fetch = fetches.get(key);
    if (fetch != null && fetch.requesters.size() < Sources.REQUESTERS_PER_KEY) {
      fetch.requesters.add(peer);
    }
  }

  /** Another cache has sent a want for this block. */
  public void onRival(Multihash key, PeerId peer) {
    sources.of(peer).isCache = true;
    scout.ping(peer);
    Fetch fetch = searching(key);
    if (fetch != null) {
      search.ask(fetch, peer);
      news = true;
    }
  }

  public void onCancel(Multihash key) {
    news |= fetches.containsKey(key);
  }

  public void onPresence(PeerId peer, Presence presence) {
    if (presence.cid().equals(Scout.PING)) {
      scout.onPong(peer);
    }
    Fetch fetch = searching(presence.cid().multihash());
    if (fetch != null) {
      search.heard(fetch, peer, presence);
      if (fetch.download != null && !fetch.follows && fetch.download.reply != Reply.HAVE) {
        downloads.end(fetch);
      }
      news = true;
    }
  }

  /** The CID was computed from the data, so the block is verified. */
  public void onBlock(PeerId peer, Cid cid, byte[] data) {
    context.stats.add(Event.FETCHED_BYTES, data.length);
    Fetch fetch = searching(cid.multihash());
    if (fetch == null) {
      return;
    }
    Lead sender = fetch.leads.get(peer);
    if (sender != null && !fetch.hasDownloaded && data.length <= Block.INLINE_BYTES) {
      // Most roots are this small, and taking one commits the cache to the file below it.
      fetch.inHand = data;
      onPresence(peer, new Presence(sender.cid, true));
      return;
    }
    if (sender != null && sender.equals(fetch.download) && !fetch.follows) {
      sender.source.delivered(fetch.downloadAskedAt, context.now());
    }
    keep(fetch, data, List.of(peer));
  }

  private void keep(Fetch fetch, byte[] data, List<PeerId> senders) {
    Set<PeerId> holders = new LinkedHashSet<>(senders);
    fetch.holders().forEach(lead -> holders.add(lead.source.peer));
    holders.addAll(fetch.requesters);
    List<PeerId> likely = holders.stream().limit(HOLDERS_REPORTED).toList();
    senders.forEach(fetch.leads::remove);
    stopSearching(fetch);
    origins.onBlock();
    context.stats.fetchTook(context.now() - fetch.startedAt);
    boolean denied = context.denies(fetch.order.name());
    // A purse always covers the least that a block costs, which is more than an inline block.
    if (denied
        || (data.length > Block.INLINE_BYTES
            && data.length > fetch.order.purse().grant(fetch.key))) {
      end(fetch, denied ? Event.FETCH_CANCELLED : Event.FETCH_NO_ROOM);
      return;
    }
    downloads.beginWrite(data.length);
    store.put(
        fetch.key,
        data,
        fetch.order.isPrefetch(),
        fetch.order.reason(),
        event -> {
          downloads.endWrite();
          conclude(fetch.order, event, event == Event.FETCH_STORED ? data : null, likely);
        });
  }

  /** A block that nobody asked for cannot be told from wrong bytes for the oldest one we did. */
  public void onStrayBlock(PeerId peer) {
    for (Fetch fetch : fetches.values()) {
      if (fetch.download != null && fetch.download.source.peer.equals(peer)) {
        context.stats.count(Event.DROPPED_WRONG_BLOCK);
        downloads.fail(fetch);
        news = true;
        return;
      }
    }
  }

  public void onDisconnect(PeerId peer) {
    scout.onDisconnect(peer);
    for (Fetch fetch : fetches.values()) {
      Lead lead = fetch.leads.remove(peer);
      if (lead != null && lead.equals(fetch.download)) {
        downloads.end(fetch);
      }
      news = true;
    }
  }

  /** Ends the fetches that a new mode or denylist forbids. */
  public void cancelIf(Predicate<Cid> forbidden) {
    for (Fetch fetch : List.copyOf(fetches.values())) {
      if (fetch.phase != Phase.STORING && forbidden.test(fetch.order.name())) {
        end(fetch, Event.FETCH_CANCELLED);
      }
    }
    for (Order order : backlog.removeIf(each -> forbidden.test(each.name()))) {
      conclude(order, Event.FETCH_CANCELLED, null, List.of());
    }
  }

  public void tick() {
    long now = context.now();
    for (Fetch fetch : fetches.values()) {
      expectations.keys.add(fetch.key, now);
      if (fetch.download != null) {
        expectations.senders.add(fetch.download.source.peer, now);
      }
    }
    expectations.keys.expire(now);
    expectations.senders.expire(now);
    news = true;
  }

  public void flush() {
    scout.flush();
    while (news) {
      news = false;
      List<Fetch> searching =
          fetches.values().stream().filter(fetch -> fetch.phase == Phase.SEARCHING).toList();
      if (context.get(Options.DELIVER_TO_WAITING)) {
        searching.stream()
            .filter(Fetch::isPromising)
            .forEach(fetch -> expectations.coming.add(fetch.key));
      }
      pilot.steer(searching);
    }
    int limit = SEARCHES_PER_DOWNLOAD * context.get(Options.FETCH_CONCURRENCY);
    while (backlog.size() > 0
        && fetches.size() < limit
        && store.isLoaded()
        && downloads.hasRoom()) {
      start(backlog.takeFirst());
    }
    if (!fetches.isEmpty() || backlog.size() > 0) {
      context.loop.tickBy(context.now() + TICK);
    }
    context.stats.set(Gauge.ACTIVE_FETCHES, fetches.size());
    context.stats.set(Gauge.QUEUED_FETCHES, backlog.size());
  }

  private void start(Order order) {
    long timeout = context.get(Options.FETCH_TIMEOUT).toNanos();
    Fetch fetch = new Fetch(order, sources.requestersOf(order.key()), context.now(), timeout);
    fetches.put(fetch.key, fetch);
    context.loop.<Boolean>call(
        () -> context.host.holds(fetch.key),
        HOST_TIMEOUT,
        (held, failure) -> {
          if (fetch.phase != Phase.ASKING_HOST) {
            return;
          }
          if (failure != null) {
            end(fetch, Event.SKIPPED_HOST_ERROR);
          } else if (store.find(fetch.key) != null) {
            end(fetch, Event.FETCH_CANCELLED);
          } else if (Boolean.TRUE.equals(held) || context.host.wants(fetch.order.name())) {
            end(fetch, Event.SKIPPED_HOST_HAS);
          } else if (copies.areEnough(fetch, roster.nearbyRoundTrip())) {
            end(fetch, Event.FETCH_ENOUGH_COPIES);
          } else {
            fetch.phase = Phase.SEARCHING;
            expectations.keys.add(fetch.key, context.now());
            search.begin(fetch);
            news = true;
          }
        });
  }

  private @Nullable Fetch searching(Multihash key) {
    Fetch fetch = fetches.get(key);
    return fetch != null && fetch.phase == Phase.SEARCHING ? fetch : null;
  }

  private void stopSearching(Fetch fetch) {
    fetch.phase = Phase.STORING;
    downloads.end(fetch);
    // Caches hear last: to them a cancel before our HAVE means that we have given up.
    search.cancelIf(fetch, lead -> !lead.source.isCache);
    fetch.stopWalking.run();
  }

  private void end(Fetch fetch, Event event) {
    if (event == Event.FETCH_ENOUGH_COPIES) {
      admission.rememberCopies(fetch);
    }
    stopSearching(fetch);
    conclude(fetch.order, event, null, List.of());
  }

  private void conclude(Order order, Event event, byte @Nullable [] data, List<PeerId> holders) {
    Fetch fetch = fetches.remove(order.key());
    if (fetch != null) {
      search.cancelIf(fetch, lead -> true);
    }
    boolean wasAwaited = expectations.coming.remove(order.key());
    context.stats.count(event);
    admission.remember(order.key(), event);
    news = true;
    listener.accept(new Outcome(order, event, data, holders, wasAwaited));
  }

  private final class Landing implements Pilot.Landing {
    @Override
    public void keep(Fetch fetch, byte[] data) {
      Fetcher.this.keep(fetch, data, List.of());
    }

    @Override
    public void abandon(Fetch fetch, Event why) {
      end(fetch, why);
    }
  }
}
