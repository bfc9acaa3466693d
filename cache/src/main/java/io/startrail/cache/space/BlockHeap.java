package io.startrail.cache.space;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Blocks by stamp, lowest first. A binary heap whose blocks know their position, because a
 * PriorityQueue removes in linear time and a tree costs an object per block.
 */
final class BlockHeap {
  private final List<Held> heap = new ArrayList<>();
  private final Footprint footprint;
  private long bytes;
  private long diskBytes;

  BlockHeap(Footprint footprint) {
    this.footprint = footprint;
  }

  void add(Held held) {
    heap.add(held);
    bytes += held.size();
    diskBytes += footprint.ofBlock(held.size());
    settle(held, heap.size() - 1);
  }

  void remove(Held held) {
    Held last = heap.remove(heap.size() - 1);
    bytes -= held.size();
    diskBytes -= footprint.ofBlock(held.size());
    if (held.position < heap.size()) {
      settle(last, held.position);
    }
  }

  void restamp(Held held, long stamp) {
    held.stamp = stamp;
    settle(held, held.position);
  }

  Held at(int position) {
    return heap.get(position);
  }

  int blocks() {
    return heap.size();
  }

  long bytes() {
    return bytes;
  }

  long diskBytes() {
    return diskBytes;
  }

  /** Gives the blocks consecutive stamps below a ceiling, in the order they have. */
  void restampBelow(long ceiling) {
    // A sorted list is a heap.
    heap.sort(Comparator.comparingLong(held -> held.stamp));
    for (int position = 0; position < heap.size(); position++) {
      Held held = heap.get(position);
      held.position = position;
      held.stamp = ceiling - heap.size() + position;
    }
  }

  private void settle(Held held, int from) {
    int position = from;
    while (position > 0 && heap.get((position - 1) / 2).stamp > held.stamp) {
      position = moveInto(position, (position - 1) / 2);
    }
    for (int child = 2 * position + 1; child < heap.size(); child = 2 * position + 1) {
      if (child + 1 < heap.size() && heap.get(child + 1).stamp < heap.get(child).stamp) {
        child++;
      }
      if (heap.get(child).stamp >= held.stamp) {
        break;
      }
      position = moveInto(position, child);
    }
    place(held, position);
  }

  private int moveInto(int gap, int from) {
    place(heap.get(from), gap);
    return from;
  }

  private void place(Held held, int position) {
    heap.set(position, held);
    held.position = position;
  }
}
