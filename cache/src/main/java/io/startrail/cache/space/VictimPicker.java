package io.startrail.cache.space;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.demand.DemandWindow;
import io.startrail.cache.index.BlockHeap;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.DiskUsage;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.HeldFile;
import io.startrail.cache.index.Recency;
import io.startrail.cache.index.StorageLimit;
import io.startrail.cache.pins.PinReason;
import io.startrail.cache.pins.Pins;
import io.startrail.popularity.Policy;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Chooses the blocks to evict, for a new block or for a lower cap. It evicts none itself. */
final class VictimPicker {
  /** How a block comes to need room, which decides what it may evict. */
  enum Arrival {
    /** The question is only whether to fetch it. */
    NOT_FETCHED,

    /** It was fetched because somebody asked for it. */
    FETCHED,

    /** It was fetched before anybody asked for it. */
    PREFETCHED,

    /** An owner of pins, such as a site, wants it. */
    CLAIMED
  }

  /** A block that needs room. The root is that of its download. */
  record Newcomer(Multihash key, int size, Arrival arrival, Multihash root) {}

  private final BlockIndex index;
  private final DemandWindow window;
  private final Pins pins;
  private final Recency recency;
  private final SplittableRandom random;

  VictimPicker(BlockIndex index, DemandWindow window, Pins pins, Recency recency, long seed) {
    this.index = index;
    this.window = window;
    this.pins = pins;
    this.recency = recency;
    random = new SplittableRandom(seed);
  }

  /** Null if room cannot be made. */
  @Nullable List<HeldBlock> victimsFor(Newcomer block, StorageLimit cap, long now) {
    DiskUsage usage = index.usage();
    long bytesBefore = usage.diskBytes();
    usage.add(block.key(), block.size());
    long cost = usage.diskBytes() - bytesBefore;
    // A cache that is over its cap already gives up twice what it takes in, so it shrinks slowly.
    StorageLimit goal =
        new StorageLimit(
            Math.max(cap.bytes(), bytesBefore - cost), Math.max(cap.blocks(), usage.blocks() - 2L));
    try (TrialEviction trial = new TrialEviction(goal, usage, Integer.MAX_VALUE)) {
      if (block.arrival() == Arrival.CLAIMED) {
        takeForOwner(trial, block, cap);
      } else if (!trial.madeRoom()
          && goal.allows(pins.diskBytes() + block.size(), pins.blocks() + 1L)) {
        takeForDemand(trial, block, cap, now);
      }
      return trial.madeRoom() ? trial.victims() : null;
    } finally {
      usage.remove(block.key(), block.size());
    }
  }

  /** Up to so many unpinned blocks, whose going brings the cache towards the goal. */
  List<HeldBlock> victimsToReach(StorageLimit goal, StorageLimit cap, int most) {
    try (TrialEviction trial = new TrialEviction(goal, index.usage(), most)) {
      trial.take(index.evictable(), () -> leastWorth(cap, any -> false), any -> false, this::mayGo);
      return trial.victims();
    }
  }

  /** A claimed block takes the room of unpinned blocks, and then of those pinned for demand. */
  private void takeForOwner(TrialEviction trial, Newcomer block, StorageLimit cap) {
    Predicate<HeldBlock> isRoot = held -> held.key().equals(block.root());
    BlockHeap popular = pins.pinnedFor(PinReason.DEMAND);
    trial.take(index.evictable(), () -> leastWorth(cap, isRoot), isRoot, this::mayGo);
    trial.take(popular, () -> popular.at(0), isRoot, this::mayGo);
  }

  /** Any other block takes the room of unpinned ones that the policy thinks are worth less. */
  private void takeForDemand(TrialEviction trial, Newcomer block, StorageLimit cap, long now) {
    Policy policy = window.policy();
    boolean fetched = block.arrival() != Arrival.NOT_FETCHED;
    boolean prefetched = block.arrival() == Arrival.PREFETCHED;
    boolean inDemand =
        !prefetched && (window.isPopular(block.key(), now) || window.isPopular(block.root(), now));
    long stamp = window.stamp(block.root());
    int cost = cap.cost(block.size());
    // Most one-off keys would lose even to a worthless block, which spares the search for one.
    if (!policy.displaces(stamp, cost, fetched, 0)) {
      return;
    }
    HeldFile own = index.catalogue().file(block.root());
    Predicate<HeldBlock> isOwn = held -> own != null && held.liesIn(own);
    if (own != null && fetched) {
      recency.use(own, now);
    }
    trial.take(
        index.evictable(),
        () -> leastWorth(cap, isOwn),
        victim -> victim.key().equals(block.root()),
        victim ->
            mayGo(victim)
                // Only a reader who waits makes a file give up its own earlier blocks.
                && !(prefetched && isOwn.test(victim))
                && (inDemand || !victim.isPopularIn(window, now))
                && (isOwn.test(victim)
                    || policy.displaces(stamp, cost, fetched, worth(victim, cap))));
  }

  private boolean mayGo(HeldBlock block) {
    return !pins.awaitsOwner(block);
  }

  /**
   * The oldest unpinned block, or one of less worth among the random ones that the policy asks to
   * see. An avoided block is chosen only if it is the oldest and no sample can replace it.
   */
  private HeldBlock leastWorth(StorageLimit cap, Predicate<HeldBlock> avoided) {
    BlockHeap heap = index.evictable();
    HeldBlock chosen = recency.oldest();
    double least = avoided.test(chosen) ? Double.POSITIVE_INFINITY : worth(chosen, cap);
    for (int i = window.policy().evictionSamples(); i > 0; i--) {
      HeldBlock sample = heap.at(random.nextInt(heap.blocks()));
      double worth = worth(sample, cap);
      if (worth < least && !avoided.test(sample)) {
        chosen = sample;
        least = worth;
      }
    }
    return chosen;
  }

  private double worth(HeldBlock block, StorageLimit cap) {
    return window.policy().worth(block.latestStamp(), cap.cost(block.size()));
  }
}
