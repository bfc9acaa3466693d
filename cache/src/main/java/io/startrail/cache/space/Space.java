package io.startrail.cache.space;

import io.startrail.cache.demand.DemandWindow;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.Footprint;
import io.startrail.cache.index.Inventory;
import io.startrail.cache.index.Recency;
import io.startrail.cache.index.RecentReaders;
import io.startrail.cache.index.StorageLimit;
import io.startrail.cache.pins.DemandPins;
import io.startrail.cache.pins.Pins;
import io.startrail.cache.pins.UploadPins;
import io.startrail.cache.settings.Settings;

/**
 * Builds the parts that together decide what the cache keeps, and keeps them in step with the clock
 * and the settings. Other classes take only the part that they use. Times are the ticker's
 * nanoseconds.
 */
public final class Space {
  /** What is held? */
  public final BlockIndex index;

  /** What is popular? */
  public final DemandWindow window;

  /** Why is this block kept? */
  public final Pins pins;

  /** Which blocks have publishers uploaded? */
  public final UploadPins uploads;

  /** Is there room, and what goes? */
  public final Allocator allocator;

  /** Where requests and reads are reported. */
  public final BlockUses uses;

  /** What the operator is told of the files that are held. */
  public final Inventory inventory;

  /** Who has read a file lately? */
  public final RecentReaders readers;

  private final Recency recency;
  private final DemandPins demandPins;

  /** The seed keys the fingerprints of blocks and peers, and must be secret from peers. */
  public Space(Settings settings, long seed, Footprint footprint) {
    index = new BlockIndex(settings, footprint);
    window = new DemandWindow(settings, seed);
    pins = new Pins(index, StorageLimit.watermark(settings));
    uploads = new UploadPins(pins, index);
    recency = new Recency(index, window);
    demandPins = new DemandPins(pins, index.catalogue(), window);
    allocator = new Allocator(settings, index, window, pins, demandPins, recency, seed);
    readers = new RecentReaders(settings);
    uses = new BlockUses(index, window, demandPins, recency, readers, seed);
    inventory = new Inventory(index, window, pins::isPinned);
  }

  /** After a lower cap, {@link Allocator#shrink} does the evicting. */
  public void reconfigure(Settings settings, long now) {
    allocator.reconfigure(settings);
    index.reconfigure(settings);
    if (window.reconfigure(settings)) {
      recency.renumber(pins.heaps());
    }
    pins.limit(StorageLimit.watermark(settings));
    tick(now);
  }

  /** Lets old requests leave the window, and unpins what is no longer popular. */
  public void tick(long now) {
    demandPins.unpinUnpopular(now);
    window.advance(now);
  }
}
