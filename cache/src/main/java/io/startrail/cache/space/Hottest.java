package io.startrail.cache.space;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.CachedFile;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Describes what is held, and picks what is in most demand. Idle blocks cost no lookup. */
final class Hottest {
  private record Heat<T>(T item, int demand, long use) {}

  private static final class Ranking<T> {
    private final Comparator<Heat<T>> order =
        Comparator.<Heat<T>>comparingInt(Heat::demand).thenComparingLong(Heat::use);
    private final PriorityQueue<Heat<T>> best = new PriorityQueue<>(order);
    private final int limit;

    Ranking(int limit) {
      this.limit = limit;
    }

    void offer(T item, int demand, long use) {
      Heat<T> heat = new Heat<>(item, demand, use);
      if (best.size() < limit) {
        best.add(heat);
      } else if (limit > 0 && order.compare(heat, best.element()) > 0) {
        best.remove();
        best.add(heat);
      }
    }

    Stream<T> hottestFirst() {
      return best.stream().sorted(order.reversed()).map(Heat::item);
    }
  }

  private final Map<Multihash, Held> index;
  private final Catalogue catalogue;
  private final Popularity popularity;

  Hottest(Map<Multihash, Held> index, Catalogue catalogue, Popularity popularity) {
    this.index = index;
    this.catalogue = catalogue;
    this.popularity = popularity;
  }

  List<Held> blocks(int limit, long now) {
    Ranking<Held> ranking = new Ranking<>(limit);
    index.values().forEach(held -> ranking.offer(held, demand(held, now), held.timesServed));
    return ranking.hottestFirst().toList();
  }

  List<CachedFile> files(int limit, long now) {
    Ranking<Supplier<CachedFile>> ranking = new Ranking<>(limit);
    for (HeldFile file : catalogue.files()) {
      Held root = index.get(file.key());
      Edge above = Catalogue.mainEdge(root);
      // Peers ask for the parts of a file by their own CIDs too.
      if (above == null || above.file.equals(file)) {
        ranking.offer(
            () -> describe(file, now), root == null ? 0 : demand(root, now), file.servedBytes);
      }
    }
    for (Held held : index.values()) {
      if (held.edges == null) {
        ranking.offer(() -> fileOf(held, now), demand(held, now), held.timesServed * held.size());
      }
    }
    return ranking.hottestFirst().map(Supplier::get).toList();
  }

  CachedFile fileOf(Held held, long now) {
    Edge edge = Catalogue.mainEdge(held);
    return edge != null
        ? describe(edge.file, now)
        : new CachedFile(
            Cid.v1(Cid.RAW, held.key()),
            null,
            held.size(),
            held.removed ? 0 : held.size(),
            held.removed ? 0 : 1,
            popularity.of(held.key(), now),
            held.pinned(),
            0,
            held.timesServed * held.size());
  }

  CachedFile describe(HeldFile file, long now) {
    Held root = index.get(file.key());
    return new CachedFile(
        file.cid,
        root == null ? null : catalogue.pathOf(root),
        Math.max(file.size, file.heldBytes),
        file.heldBytes,
        file.heldBlocks,
        popularity.of(file.key(), now),
        root != null && root.pinned(),
        file.readers == null ? 0 : file.readers.count(),
        file.servedBytes);
  }

  private int demand(Held held, long now) {
    int demand = held.idle ? 0 : popularity.of(held.key(), now);
    held.idle = demand == 0;
    return demand;
  }
}
