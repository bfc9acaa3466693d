package io.startrail.cache.index;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.demand.DemandWindow;
import io.startrail.cache.report.CachedFile;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Describes the held blocks and files for the operator, and ranks them by demand. */
public final class Inventory {
  private record Ranked<T>(T item, int demand, long served) {}

  /** Keeps the best so many of what it is offered. */
  private static final class Ranking<T> {
    private final Comparator<Ranked<T>> order =
        Comparator.<Ranked<T>>comparingInt(Ranked::demand).thenComparingLong(Ranked::served);
    private final PriorityQueue<Ranked<T>> best = new PriorityQueue<>(order);
    private final int limit;

    Ranking(int limit) {
      this.limit = limit;
    }

    void offer(T item, int demand, long served) {
      Ranked<T> ranked = new Ranked<>(item, demand, served);
      if (best.size() < limit) {
        best.add(ranked);
      } else if (limit > 0 && order.compare(ranked, best.element()) > 0) {
        best.remove();
        best.add(ranked);
      }
    }

    Stream<T> hottestFirst() {
      return best.stream().sorted(order.reversed()).map(Ranked::item);
    }
  }

  private final BlockIndex index;
  private final Catalogue catalogue;
  private final DemandWindow window;
  private final Predicate<HeldBlock> isPinned;

  public Inventory(BlockIndex index, DemandWindow window, Predicate<HeldBlock> isPinned) {
    this.index = index;
    this.catalogue = index.catalogue();
    this.window = window;
    this.isPinned = isPinned;
  }

  /** By demand, then by times served. */
  public List<HeldBlock> hottestBlocks(int limit, long now) {
    Ranking<HeldBlock> ranking = new Ranking<>(limit);
    index.all().forEach(held -> ranking.offer(held, demand(held, now), held.timesServed));
    return ranking.hottestFirst().toList();
  }

  /** By demand, then by bytes served. */
  public List<CachedFile> hottestFiles(int limit, long now) {
    Ranking<Supplier<CachedFile>> ranking = new Ranking<>(limit);
    for (HeldFile file : catalogue.files()) {
      HeldBlock root = index.get(file.key());
      Edge above = Catalogue.mainEdge(root);
      // A part of another file may have been fetched as a root too, and is not listed by itself.
      if (above == null || above.file.equals(file)) {
        ranking.offer(
            () -> describe(file, now), root == null ? 0 : demand(root, now), file.servedBytes);
      }
    }
    for (HeldBlock held : index.all()) {
      if (held.edges == null) {
        ranking.offer(() -> fileOf(held, now), demand(held, now), held.timesServed * held.size());
      }
    }
    return ranking.hottestFirst().map(Supplier::get).toList();
  }

  /** The file that the key is the root or a part of. Null if nothing of it is held. */
  public @Nullable CachedFile fileOf(Multihash key, long now) {
    HeldBlock held = index.get(key);
    if (held != null) {
      return fileOf(held, now);
    }
    HeldFile file = catalogue.file(key);
    return file == null ? null : describe(file, now);
  }

  /** This works also for a block that has just been removed. */
  public CachedFile fileOf(HeldBlock held, long now) {
    Edge edge = Catalogue.mainEdge(held);
    return edge != null
        ? describe(edge.file, now)
        : new CachedFile(
            Cid.v1(Cid.RAW, held.key()),
            null,
            held.size(),
            held.removed ? 0 : held.size(),
            held.removed ? 0 : 1,
            window.demand(held.key(), now),
            isPinned.test(held),
            0,
            0,
            held.timesServed * held.size());
  }

  /** The root of the site or download in which a block was last found, if that is known. */
  public static @Nullable Cid rootOf(HeldBlock held) {
    Edge edge = Catalogue.mainEdge(held);
    return edge == null ? null : edge.root.cid;
  }

  private CachedFile describe(HeldFile file, long now) {
    HeldBlock root = index.get(file.key());
    return new CachedFile(
        file.cid,
        root == null ? null : catalogue.pathOf(root),
        Math.max(file.size, file.heldBytes),
        file.heldBytes,
        file.heldBlocks,
        window.demand(file.key(), now),
        root != null && isPinned.test(root),
        count(file.bitswapReaders) + count(file.httpReaders),
        count(file.httpReaders),
        file.servedBytes);
  }

  private static int count(@Nullable DistinctReaders readers) {
    return readers == null ? 0 : readers.count();
  }

  /** Most blocks are idle, and remembering that saves looking each up in the window. */
  private int demand(HeldBlock held, long now) {
    int demand = held.idle ? 0 : window.demand(held.key(), now);
    held.idle = demand == 0;
    return demand;
  }
}
