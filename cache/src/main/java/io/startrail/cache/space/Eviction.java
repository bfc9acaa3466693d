package io.startrail.cache.space;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** A choice of victims that brings usage under a cap. Every block stays in its heap. */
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

  /** Takes a heap's coldest blocks, up to the first that must stay. */
  void take(BlockHeap heap, Supplier<Held> coldest, Predicate<Held> expendable) {
    List<Held> setAside = new ArrayList<>();
    while (!madeRoom() && victims.size() < mostVictims && heap.blocks() > 0) {
      Held held = coldest.get();
      if (!expendable.test(held)) {
        break;
      }
      heap.remove(held);
      setAside.add(held);
      // Deleting a file that is still being written would leave it behind, uncounted.
      if (held.ready()) {
        victims.add(held);
        bytes -= held.size();
        blocks--;
      }
    }
    setAside.forEach(heap::add);
  }

  boolean madeRoom() {
    return cap.allow(bytes, blocks);
  }

  List<Held> victims() {
    return victims;
  }
}
