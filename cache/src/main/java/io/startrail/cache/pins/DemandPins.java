package io.startrail.cache.pins;

import io.startrail.cache.demand.DemandWindow;
import io.startrail.cache.index.BlockHeap;
import io.startrail.cache.index.Catalogue;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.HeldFile;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Pins blocks for as long as they are popular, or a root above them is. */
public final class DemandPins {
  /** Pinning a file goes through all of its blocks, so a crowd must not do it on each request. */
  private static final long REPIN_INTERVAL = TimeUnit.SECONDS.toNanos(1);

  private static final int CHECKED_PER_CALL = 16_384;

  private final Pins pins;
  private final Catalogue catalogue;
  private final DemandWindow window;
  private int nextToCheck;

  public DemandPins(Pins pins, Catalogue catalogue, DemandWindow window) {
    this.pins = pins;
    this.catalogue = catalogue;
    this.window = window;
  }

  /** If a request has left the block with enough demand, pins it and everything below it. */
  public void onRequest(HeldBlock block, int demand, long now) {
    if (!window.policy().popular(demand, now)) {
      return;
    }
    pins.pin(block, PinReason.DEMAND);
    HeldFile file = catalogue.file(block.key());
    if (file != null && now - file.pinnedAt() >= REPIN_INTERVAL) {
      file.pinnedAt(now);
      file.blocks().forEach(below -> pins.pin(below, PinReason.DEMAND));
    }
  }

  /** For a block that is new, or has turned out to lie below another root. */
  public void pinIfPopular(HeldBlock block, long now) {
    if (block.isPopularIn(window, now)) {
      pins.pin(block, PinReason.DEMAND);
    }
  }

  /** Unpins what is no longer popular. A call checks a bounded number, and the next goes on. */
  public void unpinUnpopular(long now) {
    BlockHeap pinned = pins.pinnedFor(PinReason.DEMAND);
    List<HeldBlock> unpopular = new ArrayList<>();
    for (int i = Math.min(pinned.blocks(), CHECKED_PER_CALL); i > 0; i--) {
      nextToCheck = (nextToCheck + 1) % pinned.blocks();
      if (!pinned.at(nextToCheck).isPopularIn(window, now)) {
        unpopular.add(pinned.at(nextToCheck));
      }
    }
    unpopular.forEach(block -> pins.unpin(block.key(), PinReason.DEMAND));
  }
}
