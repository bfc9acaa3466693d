package io.startrail.cache.space;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** A choice of victims that would bring usage under a cap. Closing it leaves all as it was. */
final class Eviction implements AutoCloseable {
  private final Limits cap;
  private final Usage usage;
  private final int mostVictims;
  private final List<Held> victims = new ArrayList<>();

  Eviction(Limits cap, Usage usage, int mostVictims) {
    this.cap = cap;
    this.usage = usage;
    this.mostVictims = mostVictims;
  }

  /** Takes a heap's coldest blocks, passing over those spared, up to the first that must stay. */
  void take(
      BlockHeap heap, Supplier<Held> coldest, Predicate<Held> spared, Predicate<Held> expendable) {
    List<Held> setAside = new ArrayList<>();
    while (!madeRoom() && victims.size() < mostVictims && heap.blocks() > 0) {
      Held held = coldest.get();
      if (!expendable.test(held)) {
        break;
      }
      heap.remove(held);
      setAside.add(held);
      // Deleting a file that is still being written would leave it behind, uncounted.
      if (held.ready() && !spared.test(held)) {
        victims.add(held);
        usage.remove(held.key(), held.size());
      }
    }
    setAside.forEach(heap::add);
  }

  boolean madeRoom() {
    return usage.isWithin(cap);
  }

  List<Held> victims() {
    return victims;
  }

  @Override
  public void close() {
    victims.forEach(held -> usage.add(held.key(), held.size()));
  }
}
