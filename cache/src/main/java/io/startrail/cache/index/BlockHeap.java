package io.startrail.cache.index;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Blocks in the order of their last use, the oldest at position 0. Each block is in exactly one
 * such heap and knows its position, because a PriorityQueue removes in linear time and a tree costs
 * an object per block.
 */
public final class BlockHeap {
  private final List<HeldBlock> heap = new ArrayList<>();
  private final Footprint footprint;
  private long bytes;
  private long diskBytes;

  public BlockHeap(Footprint footprint) {
    this.footprint = footprint;
  }

  /** Whether this is the block's heap, or was when the block was removed. */
  public boolean contains(HeldBlock held) {
    return equals(held.heap);
  }

  /** Moves a block here from the heap that it is in. */
  public void take(HeldBlock held) {
    held.heap.remove(held);
    add(held);
  }

  public void add(HeldBlock held) {
    held.heap = this;
    heap.add(held);
    bytes += held.size();
    diskBytes += footprint.ofBlock(held.size());
    settle(held, heap.size() - 1);
  }

  public void remove(HeldBlock held) {
    HeldBlock last = heap.remove(heap.size() - 1);
    bytes -= held.size();
    diskBytes -= footprint.ofBlock(held.size());
    if (held.position < heap.size()) {
      settle(last, held.position);
    }
  }

  void restamp(HeldBlock held, long stamp) {
    held.stamp = stamp;
    settle(held, held.position);
  }

  public HeldBlock at(int position) {
    return heap.get(position);
  }

  public int blocks() {
    return heap.size();
  }

  public long bytes() {
    return bytes;
  }

  public long diskBytes() {
    return diskBytes;
  }

  /** Gives the blocks consecutive stamps below a ceiling, in the order they have. */
  void restampBelow(long ceiling) {
    // A sorted list is a heap.
    heap.sort(Comparator.comparingLong(held -> held.stamp));
    for (int position = 0; position < heap.size(); position++) {
      HeldBlock held = heap.get(position);
      held.position = position;
      held.stamp = ceiling - heap.size() + position;
    }
  }

  private void settle(HeldBlock held, int from) {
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

  private void place(HeldBlock held, int position) {
    heap.set(position, held);
    held.position = position;
  }
}
