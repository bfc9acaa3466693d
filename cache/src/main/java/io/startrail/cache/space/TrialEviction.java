package io.startrail.cache.space;

import io.startrail.cache.index.BlockHeap;
import io.startrail.cache.index.DiskUsage;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.StorageLimit;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Tries out which blocks would have to go to reach a goal. While it is open the victims are
 * subtracted from the disk usage, and closing it adds them back, so a failed trial evicts nothing.
 */
final class TrialEviction implements AutoCloseable {
  private final StorageLimit goal;
  private final DiskUsage usage;
  private final int mostVictims;
  private final List<HeldBlock> victims = new ArrayList<>();

  TrialEviction(StorageLimit goal, DiskUsage usage, int mostVictims) {
    this.goal = goal;
    this.usage = usage;
    this.mostVictims = mostVictims;
  }

  /**
   * Takes victims from a heap until the goal is reached.
   *
   * @param next gives the heap's next candidate
   * @param skipped candidates that stay, while the search goes on
   * @param expendable the search ends at the first candidate that is not
   */
  void take(
      BlockHeap heap,
      Supplier<HeldBlock> next,
      Predicate<HeldBlock> skipped,
      Predicate<HeldBlock> expendable) {
    List<HeldBlock> setAside = new ArrayList<>();
    while (!madeRoom() && victims.size() < mostVictims && heap.blocks() > 0) {
      HeldBlock held = next.get();
      if (!expendable.test(held)) {
        break;
      }
      heap.remove(held);
      setAside.add(held);
      // Deleting a file that is still being written would leave it behind, uncounted.
      if (held.ready() && !skipped.test(held)) {
        victims.add(held);
        usage.remove(held.key(), held.size());
      }
    }
    setAside.forEach(heap::add);
  }

  boolean madeRoom() {
    return usage.isWithin(goal);
  }

  List<HeldBlock> victims() {
    return victims;
  }

  @Override
  public void close() {
    victims.forEach(held -> usage.add(held.key(), held.size()));
  }
}
