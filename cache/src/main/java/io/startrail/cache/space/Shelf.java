package io.startrail.cache.space;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Blocks by rank, lowest first. A binary heap whose blocks know their position, because {@link
 * PriorityQueue} removes in linear time and a tree costs an object per block.
 */
final class Shelf implements Iterable<Held> {
  private final List<Held> heap = new ArrayList<>();
  private long bytes;

  void add(Held held) {
    heap.add(held);
    bytes += held.size();
    settle(held, heap.size() - 1);
  }

  void remove(Held held) {
    Held last = heap.remove(heap.size() - 1);
    bytes -= held.size();
    if (held.position < heap.size()) {
      settle(last, held.position);
    }
  }

  void rerank(Held held, double rank) {
    held.rank = rank;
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

  /** Lowest rank first, at a cost that grows with the blocks visited. Any change invalidates it. */
  @Override
  public Iterator<Held> iterator() {
    PriorityQueue<Held> frontier = new PriorityQueue<>(Comparator.comparingDouble(b -> b.rank));
    if (!heap.isEmpty()) {
      frontier.add(heap.get(0));
    }
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return !frontier.isEmpty();
      }

      @Override
      public Held next() {
        Held held = frontier.remove();
        int left = 2 * held.position + 1;
        for (int child = left; child <= left + 1 && child < heap.size(); child++) {
          frontier.add(heap.get(child));
        }
        return held;
      }
    };
  }

  private void settle(Held held, int from) {
    int position = from;
    while (position > 0 && heap.get((position - 1) / 2).rank > held.rank) {
      position = moveInto(position, (position - 1) / 2);
    }
    for (int child = 2 * position + 1; child < heap.size(); child = 2 * position + 1) {
      if (child + 1 < heap.size() && heap.get(child + 1).rank < heap.get(child).rank) {
        child++;
      }
      if (heap.get(child).rank >= held.rank) {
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
