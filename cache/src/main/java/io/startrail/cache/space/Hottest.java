package io.startrail.cache.space;

import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/** Picks the blocks in most demand. Idle blocks, most of a large cache, cost no lookup. */
final class Hottest {
  private record Heat(Held held, int demand) {}

  private static final Comparator<Heat> ORDER =
      Comparator.comparingInt(Heat::demand).thenComparingLong(heat -> heat.held().timesServed);

  private Hottest() {}

  static List<Held> among(List<BlockHeap> heaps, Popularity popularity, int limit, long now) {
    PriorityQueue<Heat> best = new PriorityQueue<>(ORDER);
    for (BlockHeap heap : heaps) {
      for (int position = 0; position < heap.blocks(); position++) {
        Held held = heap.at(position);
        Heat heat = new Heat(held, held.idle ? 0 : popularity.of(held.key(), now));
        held.idle = heat.demand() == 0;
        if (best.size() < limit) {
          best.add(heat);
        } else if (limit > 0 && ORDER.compare(heat, best.element()) > 0) {
          best.remove();
          best.add(heat);
        }
      }
    }
    return best.stream().sorted(ORDER.reversed()).map(Heat::held).toList();
  }
}
