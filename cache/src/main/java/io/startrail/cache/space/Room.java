package io.startrail.cache.space;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Chooses what to evict, for a new block or for a lower cap. */
final class Room {
  enum Arrival {
    NOT_FETCHED,
    FETCHED,
    PREFETCHED,
    FOR_SITE
  }

  /** A block that needs room. The root is that of its download. */
  record Newcomer(Multihash key, int size, Arrival arrival, Multihash root) {}

  private final Usage usage;
  private final Pins pins;
  private final Recency recency;
  private final Popularity popularity;
  private final Catalogue catalogue;
  private Limits cap;
  private int blocksMax;

  /** False while a cache from before the cap counted disk has yet to come under that count. */
  boolean countsDisk = true;

  boolean holdsRestored;

  Room(
      Settings settings,
      Usage usage,
      Pins pins,
      Recency recency,
      Popularity popularity,
      Catalogue catalogue) {
    this.usage = usage;
    this.pins = pins;
    this.recency = recency;
    this.popularity = popularity;
    this.catalogue = catalogue;
    cap = Limits.cap(settings);
    blocksMax = settings.get(Options.BLOCKS_MAX);
  }

  Limits cap() {
    return cap;
  }

  void reconfigure(Settings settings) {
    countsDisk |= settings.get(Options.STORAGE_MAX) < cap.bytes();
    cap = Limits.cap(settings);
    blocksMax = settings.get(Options.BLOCKS_MAX);
  }

  /** Null if room cannot be made. */
  @Nullable List<Held> victimsFor(Newcomer block, long now) {
    // Above a lowered cap, making room is left to shrinking, which does it in bounded steps.
    if (!usage.isWithin(demanded())) {
      return null;
    }
    long bytesBefore = usage.diskBytes();
    usage.add(block.key(), block.size());
    long cost = usage.diskBytes() - bytesBefore;
    // A cache that is over for another reason gives up twice what it takes in.
    Limits goal =
        new Limits(
            Math.max(cap.bytes(), bytesBefore - cost), Math.max(cap.blocks(), usage.blocks() - 2L));
    try (Eviction eviction = new Eviction(goal, usage, Integer.MAX_VALUE)) {
      if (block.arrival() == Arrival.FOR_SITE) {
        takeForSite(eviction, block);
      } else if (!eviction.madeRoom()
          && goal.allow(pins.diskBytes() + block.size(), pins.blocks() + 1L)) {
        takeForDemand(eviction, block, now);
      }
      return eviction.madeRoom() ? eviction.victims() : null;
    } finally {
      usage.remove(block.key(), block.size());
    }
  }

  List<Held> excess(int most) {
    countsDisk |= usage.diskBytes() <= cap.bytes() || usage.contentBytes() > cap.bytes();
    try (Eviction eviction = new Eviction(demanded(), usage, most)) {
      eviction.take(
          pins.unpinned, () -> recency.coldest(cap, any -> false), any -> false, this::isReleased);
      return eviction.victims();
    }
  }

  boolean isReleased(Held held) {
    return !(holdsRestored && held.restored);
  }

  /** The limits that are enforced at once, and not as new blocks come. */
  private Limits demanded() {
    boolean atOnce = countsDisk || usage.contentBytes() > cap.bytes();
    return new Limits(atOnce ? cap.bytes() : Long.MAX_VALUE, blocksMax);
  }

  private void takeForSite(Eviction eviction, Newcomer block) {
    Predicate<Held> isRoot = held -> held.key().equals(block.root());
    eviction.take(pins.unpinned, () -> recency.coldest(cap, isRoot), isRoot, this::isReleased);
    eviction.take(pins.popular, () -> pins.popular.at(0), isRoot, this::isReleased);
  }

  private void takeForDemand(Eviction eviction, Newcomer block, long now) {
    boolean fetched = block.arrival() != Arrival.NOT_FETCHED;
    boolean prefetched = block.arrival() == Arrival.PREFETCHED;
    boolean inDemand =
        !prefetched
            && (popularity.popular(block.key(), now) || popularity.popular(block.root(), now));
    long stamp = popularity.stamp(block.root());
    int cost = cap.cost(block.size());
    // Most one-off keys would lose even to a worthless block, which spares the search for one.
    if (!popularity.policy().displaces(stamp, cost, fetched, 0)) {
      return;
    }
    HeldFile own = catalogue.file(block.root());
    Predicate<Held> isOwn = held -> own != null && held.liesIn(own);
    if (own != null && fetched) {
      recency.use(own, now);
    }
    eviction.take(
        pins.unpinned,
        () -> recency.coldest(cap, isOwn),
        victim -> victim.key().equals(block.root()),
        victim ->
            isReleased(victim)
                // Only a reader who waits makes a file give up its own earlier blocks.
                && !(prefetched && isOwn.test(victim))
                && (inDemand || !popularity.popular(victim, now))
                && (isOwn.test(victim)
                    || popularity
                        .policy()
                        .displaces(stamp, cost, fetched, recency.worth(victim, cap))));
  }
}
