package io.startrail.cache.space;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Sorts held blocks into a site's, the popular and the rest. Only the rest are evicted. */
final class Pins {
  private static final int CHECKED_PER_COOLING = 16_384;

  // Every block is in exactly one heap.
  final BlockHeap forSites;
  final BlockHeap popular;
  final BlockHeap unpinned;

  private final Footprint footprint;
  private Limits watermark;
  private int nextToCheck;

  Pins(Footprint footprint, Limits watermark) {
    this.footprint = footprint;
    this.watermark = watermark;
    forSites = new BlockHeap(footprint);
    popular = new BlockHeap(footprint);
    unpinned = new BlockHeap(footprint);
  }

  Limits watermark() {
    return watermark;
  }

  /** Sites give up their own pins. */
  void limit(Limits changed) {
    watermark = changed;
    unpinAboveWatermark();
  }

  BlockHeap heapOf(Held held) {
    if (held.pinnedForSite) {
      return forSites;
    }
    return held.pinned ? popular : unpinned;
  }

  void pinIfRoom(Held held) {
    if (!held.pinned()
        && watermark.allow(diskBytes() + footprint.ofBlock(held.size()), blocks() + 1L)) {
      move(held, true, false);
    }
  }

  boolean pinForSite(Held held) {
    if (!held.pinnedForSite
        && watermark.allow(
            forSites.diskBytes() + footprint.ofBlock(held.size()), forSites.blocks() + 1L)) {
      move(held, false, true);
      unpinAboveWatermark();
    }
    return held.pinnedForSite;
  }

  void unpin(Held held) {
    move(held, false, false);
  }

  /** Unpins what is no longer popular. Each call checks a bounded number of pins, in turn. */
  void cool(Predicate<Held> isPopular) {
    List<Held> cooled = new ArrayList<>();
    for (int i = Math.min(popular.blocks(), CHECKED_PER_COOLING); i > 0; i--) {
      nextToCheck = (nextToCheck + 1) % popular.blocks();
      if (!isPopular.test(popular.at(nextToCheck))) {
        cooled.add(popular.at(nextToCheck));
      }
    }
    cooled.forEach(this::unpin);
  }

  long diskBytes() {
    return forSites.diskBytes() + popular.diskBytes();
  }

  int blocks() {
    return forSites.blocks() + popular.blocks();
  }

  private void unpinAboveWatermark() {
    while (popular.blocks() > 0 && !watermark.allow(diskBytes(), blocks())) {
      unpin(popular.at(0));
    }
  }

  private void move(Held held, boolean pinned, boolean forSite) {
    heapOf(held).remove(held);
    held.pinned = pinned;
    held.pinnedForSite = forSite;
    heapOf(held).add(held);
  }
}
