package io.startrail.cache;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Ledger;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.admit.Order;
import io.startrail.cache.demand.DemandWindow;
import io.startrail.cache.download.Downloads;
import io.startrail.cache.download.Outcome;
import io.startrail.cache.download.Prefetches;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.Placement;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.ExpiringSet;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.serve.BitswapServer;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.site.Sites;
import io.startrail.cache.site.hold.SiteBlock;
import io.startrail.cache.space.Allocator;
import io.startrail.cache.store.Store;
import io.startrail.cache.wants.OpenWants;
import io.startrail.common.Lru;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import java.time.Duration;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns overheard requests into orders. A missing block is ordered when it is popular, or when a
 * reader needs it of a file or site that this cache provides. While a reader waits for a block, a
 * failed order is repeated.
 */
final class DemandOrders implements Outcome.Listener {
  private static final int REMEMBERED = 32_768;

  /** How long a block's links are remembered if neither it nor its root is held. */
  private static final long LINK_LIFETIME = Duration.ofMinutes(5).toNanos();

  private static final long BETWEEN_PRUNINGS = Duration.ofSeconds(30).toNanos();

  /** The refusals that a retry would only meet again. */
  private static final Set<Event> FINAL =
      EnumSet.of(Event.SKIPPED_DENIED, Event.SKIPPED_UNSUPPORTED_HASH, Event.SKIPPED_OBSERVING);

  private final Loop loop;
  private final LiveSettings settings;
  private final Store store;
  private final OpenWants wants;
  private final BlockIndex index;
  private final DemandWindow window;
  private final Allocator allocator;
  private final Downloads downloads;
  private final Prefetches prefetches;
  private final Sites sites;
  private final BitswapServer server;

  /** A block, and which of its parent's links leads to it. */
  private record Child(Placement placement, int position, long readAt) {}

  /** The links of blocks that were just read, so that a want for one can be tied to its file. */
  private final Map<Multihash, Child> children;

  /** Blocks that readers wait for and that will be ordered again. */
  private final Set<Multihash> retrying = new HashSet<>();

  /** Blocks whose links were read lately, so that a crowd does not have them read each time. */
  private final ExpiringSet<Multihash> read;

  /** Blocks below which a prefetch began lately. */
  private final ExpiringSet<Multihash> prefetched;

  private long nextPruning;

  DemandOrders(
      Loop loop,
      LiveSettings settings,
      Store store,
      OpenWants wants,
      BlockIndex index,
      DemandWindow window,
      Allocator allocator,
      Downloads downloads,
      Prefetches prefetches,
      Sites sites,
      BitswapServer server) {
    this.loop = loop;
    this.settings = settings;
    this.store = store;
    this.wants = wants;
    this.index = index;
    this.window = window;
    this.allocator = allocator;
    this.downloads = downloads;
    this.prefetches = prefetches;
    this.sites = sites;
    this.server = server;
    children = new Lru<>(settings.tableSize(REMEMBERED));
    read = new ExpiringSet<>(settings.tableSize(REMEMBERED / 4), Timings.RECONSIDER);
    prefetched = new ExpiringSet<>(settings.tableSize(REMEMBERED / 4), Timings.REWALK);
  }

  /** The request has been counted. The CID is null for a DHT request, which carries none. */
  void onRequest(PeerId peer, Multihash key, @Nullable Cid cid) {
    if (index.get(key) == null) {
      consider(peer, key, cid, false);
    } else if (settings.mode() == Mode.CACHE
        && !Links.areImpossibleIn(cid)
        && (isDueForPrefetch(key) || (cid != null && !read.contains(key)))) {
      read.add(key, loop.now());
      store.read(key, data -> onHit(peer, key, cid, data));
    }
  }

  /** Orders a block a little later for the readers who wait for it, popular by then or not. */
  void retryForReaders(Multihash key) {
    if (firstReader(key).isPresent() && retrying.size() < REMEMBERED && retrying.add(key)) {
      loop.at(
          loop.now() + Timings.RECONSIDER,
          () -> {
            retrying.remove(key);
            server.deliver(key);
            firstReader(key).ifPresent(open -> consider(open.peer(), key, open.want().cid(), true));
          });
    }
  }

  /** Where a block lies in a file that is being read, if it does. */
  @Nullable Placement placementOf(Multihash key) {
    Child child = children.get(key);
    return child == null ? null : child.placement();
  }

  /**
   * Sorts wants by their place in their file. Kubo sends them shuffled, but it reads the file in
   * order and asks for more only as the first blocks come, so those should be served first.
   */
  List<Want> inReadingOrder(List<Want> wants) {
    return wants.size() < 2
        ? wants
        : wants.stream().sorted(Comparator.comparingInt(this::positionOf)).toList();
  }

  @Override
  public void onOutcome(Outcome outcome) {
    byte[] data = outcome.data();
    PeerId cause = outcome.order().cause();
    if (data == null) {
      retryForReaders(outcome.order().key());
    } else if (cause != null && settings.mode() == Mode.CACHE) {
      onRead(cause, outcome.order().placement(), data);
    }
  }

  /** Somebody reads this block, and will ask for those below it. */
  void onRead(PeerId reader, Placement parent, byte[] data) {
    List<Link> links = Links.of(parent.cid(), data);
    for (int i = 0; i < Math.min(links.size(), settings.tableSize(REMEMBERED)); i++) {
      Link link = links.get(i);
      Multihash child = link.cid().multihash();
      children.put(child, new Child(Prefetches.below(parent, link), i, loop.now()));
      firstReader(child).ifPresent(open -> consider(open.peer(), child, link.cid(), false));
    }
    if (isDueForPrefetch(parent.key())
        && (links.isEmpty() || prefetches.start(parent, links, reader))) {
      prefetched.add(parent.key(), loop.now());
    }
  }

  void tick() {
    read.expire(loop.now());
    prefetched.expire(loop.now());
    if (loop.now() >= nextPruning) {
      nextPruning = loop.now() + BETWEEN_PRUNINGS;
      children.values().removeIf(this::isOfNoMoreUse);
    }
  }

  /** A denied file's links are kept, as only they tell that its blocks are denied too. */
  private boolean isOfNoMoreUse(Child child) {
    return loop.now() - child.readAt() >= LINK_LIFETIME
        && !isProvided(child.placement())
        && !store.denies(child.placement());
  }

  private void onHit(PeerId peer, Multihash key, @Nullable Cid cid, byte @Nullable [] data) {
    if (data != null) {
      Placement known = placementOf(key);
      Placement alone = Placement.alone(cid != null ? cid : Order.nameOf(key, data));
      onRead(peer, known != null ? known : alone, data);
    }
  }

  /** Orders a missing block if it is popular, or a reader needs it of a file that we provide. */
  private void consider(PeerId peer, Multihash key, @Nullable Cid asked, boolean isRetry) {
    long now = loop.now();
    SiteBlock site = sites.find(key);
    Placement known = placementOf(key);
    boolean needed = asked != null && (site != null || (known != null && isProvided(known)));
    // Having no room to keep a block is no reason to withhold it from those who wait for it.
    boolean popular =
        isRetry
            || allocator.isWorthFetching(key, now)
            || (asked != null && window.isPopular(key, now));
    if (!(needed || popular)
        || index.get(key) != null
        || (site == null && settings.get(Options.SITES_ONLY))) {
      return;
    }
    Cid cid = asked != null ? asked : firstReader(key).map(open -> open.want().cid()).orElse(null);
    // Peers store blocks by multihash, so they answer to the raw codec whatever the block is.
    Cid name = cid != null ? cid : Cid.v1(Cid.RAW, key);
    Order order =
        new Order(
            known != null
                ? known
                : new Placement(site != null ? site.root() : name, name, null, "", 0),
            known != null || site != null || cid != null,
            needed || site != null ? Order.Reason.READER : Order.Reason.POPULAR,
            peer,
            Math.max(1, window.demand(key, now)),
            site != null ? site.holders() : List.of());
    Event refusal = downloads.order(order, this);
    if (refusal != null && !FINAL.contains(refusal)) {
      retryForReaders(key);
    }
  }

  private int positionOf(Want want) {
    Child child = children.get(want.key());
    return child == null ? 0 : child.position();
  }

  boolean isProvided(Placement child) {
    return Stream.of(child.root().multihash(), child.parent())
        .anyMatch(key -> key != null && index.get(key) != null);
  }

  private boolean isDueForPrefetch(Multihash key) {
    return !prefetched.contains(key)
        && window.demand(key, loop.now()) >= settings.get(Options.THRESHOLD)
        && settings.get(Options.PREFETCH)
        && !settings.get(Options.SITES_ONLY)
        && index.get(key) != null
        && sites.find(key) == null;
  }

  private Optional<Ledger.Waiting> firstReader(Multihash key) {
    return wants.ofReaders(key).stream().findFirst();
  }
}
