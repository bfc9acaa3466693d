package io.startrail.cache.space;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;

/** A choice of victims that brings usage under a cap. Choosing changes nothing. */
final class Eviction {
  private final Limits cap;
  private final int mostVictims;
  private final List<Held> victims = new ArrayList<>();
  private long bytes;
  private long blocks;

  Eviction(Limits cap, long bytes, long blocks, int mostVictims) {
    this.cap = cap;
    this.bytes = bytes;
    this.blocks = blocks;
    this.mostVictims = mostVictims;
  }

  /** Takes the coldest blocks, up to the first that must stay. */
  void takeFrom(Shelf shelf, Predicate<Held> expendable) {
    Iterator<Held> coldest = shelf.iterator();
    while (!madeRoom() && victims.size() < mostVictims && coldest.hasNext()) {
      Held held = coldest.next();
      if (!expendable.test(held)) {
        return;
      }
      // Deleting a file that is still being written would leave it behind, uncounted.
      if (held.ready()) {
        victims.add(held);
        bytes -= held.size();
        blocks--;
      }
    }
  }

  boolean madeRoom() {
    return cap.allow(bytes, blocks);
  }

  List<Held> victims() {
    return victims;
  }
}
