package io.startrail.cache;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Ledger;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.admit.Order;
import io.startrail.cache.download.Codecs;
import io.startrail.cache.download.Downloads;
import io.startrail.cache.download.Outcome;
import io.startrail.cache.download.Prefetches;
import io.startrail.cache.download.Resources;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Projection;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.ExpiringSet;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Probe;
import io.startrail.cache.site.Membership;
import io.startrail.cache.space.Placement;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.Store;
import io.startrail.cache.wants.FileLinks;
import io.startrail.cache.wants.OpenWants;
import io.startrail.cache.wants.RecentAskers;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Counts requests, and orders the blocks that they call for. */
final class Demand implements Outcome.Listener {
  private static final int WAITING_BLOCKS = 32_768;
  private static final int LINKS = 32_768;
  private static final int WALKED_BLOCKS = 16_384;

  /** After these, no later attempt can end otherwise. */
  private static final Set<Event> FINAL =
      EnumSet.of(Event.SKIPPED_DENIED, Event.SKIPPED_UNSUPPORTED_HASH, Event.SKIPPED_OBSERVING);

  private final Context context;
  private final Space space;
  private final Store store;
  private final OpenWants wants;
  private final RecentAskers askers;
  private final Downloads downloads;
  private final Prefetches prefetches;
  private final Function<Multihash, @Nullable Membership> siteOf;
  private final Consumer<Multihash> onHeld;
  private final Projection projection;
  private final FileLinks links;
  private final long seed;

  /** Blocks that were ordered in vain for waiting readers, by when to try again, soonest first. */
  private final Map<Multihash, Long> owed = new LinkedHashMap<>();

  private final ExpiringSet<Multihash> linksKnown;
  private final ExpiringSet<Multihash> prefetched;

  /** The last callback hears of a block that readers wait for though it is held. */
  Demand(
      Resources resources,
      Space space,
      Downloads downloads,
      Prefetches prefetches,
      Function<Multihash, @Nullable Membership> siteOf,
      Consumer<Multihash> onHeld,
      long seed) {
    this.onHeld = onHeld;
    this.context = resources.context();
    this.space = space;
    this.store = resources.store();
    this.wants = resources.wants();
    this.askers = resources.askers();
    this.downloads = downloads;
    this.prefetches = prefetches;
    this.siteOf = siteOf;
    this.seed = seed;
    projection = new Projection(context.stats, seed);
    links = new FileLinks(context.tableSize(LINKS));
    linksKnown = new ExpiringSet<>(context.tableSize(WALKED_BLOCKS), Timings.RECONSIDER);
    prefetched = new ExpiringSet<>(context.tableSize(WALKED_BLOCKS), Timings.REWALK);
  }

  /** Returns whether it counts as demand. The CID is null for a DHT request, which carries none. */
  boolean onRequest(PeerId peer, Multihash key, @Nullable Cid cid) {
    if (!context.get(Options.PROBES).contains(cid == null ? Probe.DHT : Probe.BITSWAP)) {
      return false;
    }
    Event ignored = reasonToIgnore(peer, key, cid);
    context.stats.count(
        ignored != null ? ignored : cid == null ? Event.DHT_REQUEST : Event.BITSWAP_REQUEST);
    if (ignored != null) {
      return false;
    }
    count(peer, key);
    askers.add(key, peer);
    if (space.get(key) == null) {
      if (context.mode() == Mode.OBSERVE) {
        projection.onRequest(
            key,
            space.wanted(key, context.now()),
            context.get(Options.STORAGE_MAX),
            context.get(Options.BLOCKS_MAX));
      }
      consider(peer, key, cid);
    } else if (context.mode() == Mode.CACHE) {
      onHit(peer, key, cid);
    }
    return true;
  }

  void count(PeerId peer, Multihash key) {
    space.request(key, peer.multihash().fingerprint(seed), context.now());
  }

  /** Orders a missing block if it is popular, or a reader needs it of a file that we provide. */
  void consider(PeerId peer, Multihash key, @Nullable Cid cid) {
    place(space.get(key) == null ? orderFor(peer, key, cid) : null);
  }

  /** Orders a block a little later for the readers who wait for it, popular by then or not. */
  void owe(Multihash key) {
    if (owed.size() < context.tableSize(WAITING_BLOCKS) && !wants.ofReaders(key).isEmpty()) {
      owed.putIfAbsent(key, context.now() + Timings.RECONSIDER);
    }
  }

  /** Where a block lies in a file that is being read, if it does. */
  @Nullable Placement placementOf(Multihash key) {
    return links.find(key);
  }

  @Override
  public void onOutcome(Outcome outcome) {
    Order order = outcome.order();
    byte[] data = outcome.data();
    PeerId cause = order.cause();
    if (data == null) {
      owe(order.key());
    } else if (cause != null && context.mode() == Mode.CACHE) {
      onRead(cause, order.placement(), data);
    }
  }

  /** Somebody reads this block, and will ask for those below it. */
  void onRead(PeerId reader, Placement placement, byte[] data) {
    Multihash key = placement.cid().multihash();
    List<Link> below = Links.of(placement.cid(), data);
    for (Placement child : links.learn(placement, below)) {
      considerForWaiting(child.cid().multihash());
    }
    if (!below.isEmpty() && isDueForPrefetch(key) && store.find(key) != null) {
      prefetched.add(key, context.now());
      prefetches.start(placement, below, reader);
    }
  }

  void tick() {
    linksKnown.expire(context.now());
    prefetched.expire(context.now());
    List<Multihash> due =
        owed.entrySet().stream()
            .takeWhile(debt -> debt.getValue() <= context.now())
            .map(Map.Entry::getKey)
            .toList();
    for (Multihash key : due) {
      owed.remove(key);
      Ledger.Waiting reader = wants.ofReaders(key).stream().findFirst().orElse(null);
      if (reader != null && space.get(key) == null) {
        Order inFile = orderInFile(reader.peer(), key, true);
        place(inFile != null ? inFile : orderAlone(reader.peer(), key, reader.want().cid()));
      } else if (reader != null) {
        onHeld.accept(key);
      }
    }
  }

  private void place(@Nullable Order order) {
    Event refusal = order == null ? null : downloads.order(order, this);
    if (order != null && refusal != null && !FINAL.contains(refusal)) {
      owe(order.key());
    }
  }

  private void considerForWaiting(Multihash key) {
    wants.ofReaders(key).stream()
        .findFirst()
        .ifPresent(waiting -> consider(waiting.peer(), key, waiting.want().cid()));
  }

  private void onHit(PeerId peer, Multihash key, @Nullable Cid cid) {
    prefetches.onHit(key);
    boolean needsLinks = cid != null && !linksKnown.contains(key);
    if (Links.areImpossibleIn(cid) || !(needsLinks || isDueForPrefetch(key))) {
      return;
    }
    linksKnown.add(key, context.now());
    store.read(
        key,
        data -> {
          if (data != null) {
            Cid name = cid != null ? cid : Cid.v1(Codecs.guess(data), key);
            Placement known = links.find(key);
            boolean due = isDueForPrefetch(key);
            onRead(peer, known != null ? known : Placement.alone(name), data);
            if (due) {
              prefetched.add(key, context.now());
            }
          }
        });
  }

  private boolean isDueForPrefetch(Multihash key) {
    return !prefetched.contains(key)
        && space.demand(key, context.now()) >= context.get(Options.THRESHOLD)
        && !context.get(Options.SITES_ONLY)
        && siteOf.apply(key) == null;
  }

  private @Nullable Order orderFor(PeerId peer, Multihash key, @Nullable Cid cid) {
    long now = context.now();
    // Having no room to keep a block is no reason to withhold it from those who wait for it.
    boolean popular =
        space.wanted(key, now) || (space.isPopular(key, now) && !wants.ofReaders(key).isEmpty());
    Order inFile = orderInFile(peer, key, popular || cid != null);
    return inFile != null || !popular ? inFile : orderAlone(peer, key, cid);
  }

  private @Nullable Order orderInFile(PeerId peer, Multihash key, boolean needed) {
    Membership site = siteOf.apply(key);
    Placement known = links.find(key);
    if (site != null && (needed || known != null)) {
      Cid name =
          wants.ofReaders(key).stream()
              .map(open -> open.want().cid())
              .findFirst()
              .orElse(Cid.v1(Cid.RAW, key));
      Placement placement = known != null ? known : new Placement(site.root(), name, null, "", 0);
      return new Order(placement, true, Order.Reason.READER, peer, 0, site.holders());
    }
    boolean provided =
        needed && known != null && isProvided(known) && !context.get(Options.SITES_ONLY);
    return provided && known != null ? Order.of(known, Order.Reason.READER, peer) : null;
  }

  private boolean isProvided(Placement child) {
    Multihash parent = child.parent();
    return store.find(child.root().multihash()) != null
        || (parent != null && store.find(parent) != null);
  }

  private @Nullable Order orderAlone(PeerId peer, Multihash key, @Nullable Cid cid) {
    if (context.get(Options.SITES_ONLY)) {
      return null;
    }
    List<Ledger.Waiting> waiting = wants.ofReaders(key);
    Cid name = cid == null && !waiting.isEmpty() ? waiting.get(0).want().cid() : cid;
    Placement known = links.find(key);
    // Peers that file blocks by multihash answer to the raw codec for any block.
    Placement alone = Placement.alone(name == null ? Cid.v1(Cid.RAW, key) : name);
    int demand = Math.max(waiting.size(), space.demand(key, context.now()));
    return new Order(
        known != null ? known : alone,
        known != null || name != null,
        Order.Reason.POPULAR,
        peer,
        Math.max(1, demand),
        List.of());
  }

  private @Nullable Event reasonToIgnore(PeerId peer, Multihash key, @Nullable Cid cid) {
    if (key.isIdentity()) {
      return Event.IGNORED_IDENTITY;
    }
    if (key.digestLength() < HashFunction.MIN_DIGEST_BYTES) {
      return Event.IGNORED_MALFORMED;
    }
    // A DHT request has no room for a mark, but a cache asks its peers before it walks.
    return cid == null && wants.isFetching(peer, key) ? Event.IGNORED_CACHE : null;
  }
}
