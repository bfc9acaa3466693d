package io.startrail.cache.space;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.demand.DemandWindow;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.DiskUsage;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.HeldFile;
import io.startrail.cache.index.Recency;
import io.startrail.cache.index.StorageLimit;
import io.startrail.cache.pins.DemandPins;
import io.startrail.cache.pins.Pins;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.space.VictimPicker.Arrival;
import io.startrail.cache.space.VictimPicker.Newcomer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the cache within its cap: makes room for new blocks, and shrinks it after the cap was
 * lowered. It changes only the index, and leaves the deleting of files to the caller.
 */
public final class Allocator {
  /** Room for a block. The evicted blocks' files must go before the new one is written. */
  public record Reservation(HeldBlock block, List<HeldBlock> evicted) {}

  private final BlockIndex index;
  private final DemandWindow window;
  private final Pins pins;
  private final DemandPins demandPins;
  private final Recency recency;
  private final VictimPicker picker;
  private StorageLimit cap;
  private int blocksMax;
  private boolean enforcesCapOnDisk = true;

  Allocator(
      Settings settings,
      BlockIndex index,
      DemandWindow window,
      Pins pins,
      DemandPins demandPins,
      Recency recency,
      long seed) {
    this.index = index;
    this.window = window;
    this.pins = pins;
    this.demandPins = demandPins;
    this.recency = recency;
    picker = new VictimPicker(index, window, pins, recency, seed);
    cap = StorageLimit.cap(settings);
    blocksMax = settings.get(Options.BLOCKS_MAX);
  }

  void reconfigure(Settings settings) {
    enforcesCapOnDisk |= settings.get(Options.STORAGE_MAX) < cap.bytes();
    cap = StorageLimit.cap(settings);
    blocksMax = settings.get(Options.BLOCKS_MAX);
  }

  /**
   * Whether the policy wants a missing block and room could be made for it. Its size is not known
   * yet, so it is taken to be average.
   */
  public boolean isWorthFetching(Multihash key, long now) {
    if (!window.admits(key, now) || index.get(key) != null) {
      return false;
    }
    DiskUsage usage = index.usage();
    long average = Math.min(usage.contentBytes(), cap.bytes()) / Math.max(1, usage.blocks());
    Newcomer block = new Newcomer(key, (int) Math.max(1, average), Arrival.NOT_FETCHED, key);
    return victimsFor(block, now) != null;
  }

  /**
   * Makes room for a block and adds it to the index. Returns null, with nothing evicted, if it is
   * held already or is not worth the blocks that would have to go.
   *
   * @param root the root of the block's download
   * @param prefetched whether it was fetched before anybody asked for it
   */
  public @Nullable Reservation reserve(
      Multihash key, Multihash root, int size, boolean prefetched, long now) {
    Arrival unclaimed = prefetched ? Arrival.PREFETCHED : Arrival.FETCHED;
    Newcomer newcomer =
        new Newcomer(key, size, pins.isClaimed(key) ? Arrival.CLAIMED : unclaimed, root);
    List<HeldBlock> victims = index.get(key) != null ? null : victimsFor(newcomer, now);
    if (victims == null) {
      return null;
    }
    List<HeldBlock> evicted = evict(victims, root, now);
    HeldBlock block = index.add(key, size, window.stamp(key));
    if (!prefetched) {
      window.policy().admitted();
    }
    demandPins.pinIfPopular(block, now);
    return new Reservation(block, evicted);
  }

  /** Evicts towards the cap and returns what went: up to so many blocks, and their files' roots. */
  public List<HeldBlock> shrink(int most, long now) {
    DiskUsage usage = index.usage();
    enforcesCapOnDisk |= usage.diskBytes() <= cap.bytes() || usage.contentBytes() > cap.bytes();
    return evict(picker.victimsToReach(enforcedLimit(), cap, most), null, now);
  }

  /**
   * An earlier release counted only the blocks' own bytes, so its cache may be over the cap by what
   * the filesystem wastes. With false, such a cache shrinks only as new blocks come.
   */
  public void enforceCapOnDisk(boolean atOnce) {
    enforcesCapOnDisk = atOnce;
  }

  /** Turns true for good once the cache has fitted, or the cap is lowered. */
  public boolean enforcesCapOnDisk() {
    return enforcesCapOnDisk;
  }

  private @Nullable List<HeldBlock> victimsFor(Newcomer block, long now) {
    // Above a lowered cap, making room is left to shrinking, which does it in bounded steps.
    return index.usage().isWithin(enforcedLimit()) ? picker.victimsFor(block, cap, now) : null;
  }

  /** The part of the cap that is enforced at once, and not only as new blocks come. */
  private StorageLimit enforcedLimit() {
    boolean atOnce = enforcesCapOnDisk || index.usage().contentBytes() > cap.bytes();
    return new StorageLimit(atOnce ? cap.bytes() : Long.MAX_VALUE, blocksMax);
  }

  /** An unpopular file that loses a block loses its root too, so the node stops offering it. */
  private List<HeldBlock> evict(
      List<HeldBlock> victims, @Nullable Multihash arrivingRoot, long now) {
    List<HeldBlock> evicted = new ArrayList<>(victims);
    victims.forEach(victim -> index.remove(victim.key()));
    for (HeldBlock victim : victims) {
      for (HeldFile file : victim.files()) {
        if (file.key().equals(arrivingRoot) || window.isPopular(file.key(), now)) {
          continue;
        }
        recency.abandon(file);
        HeldBlock root = index.get(file.key());
        if (root != null && root.ready() && !pins.isPinned(root) && !pins.awaitsOwner(root)) {
          index.remove(root.key());
          evicted.add(root);
        }
      }
    }
    return evicted;
  }
}
