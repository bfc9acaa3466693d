package io.startrail.cache.space;

import io.startrail.bitswap.Multihash;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** The order of eviction, in which the blocks of a file stay or go together. */
final class Recency {
  /** Each new stamp of a file may make eviction pass over all its blocks, so large ones get few. */
  private static final int LARGE_FILE_BLOCKS = 256;

  private static final long LARGE_FILE_RESTAMP = TimeUnit.SECONDS.toNanos(1);
  private static final int MAX_ANCESTORS = 64;

  private final Map<Multihash, Held> index;
  private final Pins pins;
  private final Popularity popularity;
  private final SplittableRandom random;

  Recency(Map<Multihash, Held> index, Pins pins, Popularity popularity, long seed) {
    this.index = index;
    this.pins = pins;
    this.popularity = popularity;
    this.random = new SplittableRandom(seed);
  }

  /** A use of a block is a use of its files, and of the directories that lead to it. */
  void use(Held held, long now) {
    for (Edge edge = held.edges; edge != null; edge = edge.next) {
      use(edge.file, now);
    }
    Held block = held;
    for (int depth = 0; block != null && depth < MAX_ANCESTORS; depth++) {
      pins.heapOf(block).restamp(block, popularity.stamp(block.key()));
      Edge edge = Catalogue.mainEdge(block);
      block = edge == null || edge.parent == null ? null : index.get(edge.parent);
    }
  }

  void use(HeldFile file, long now) {
    if (file.heldBlocks <= LARGE_FILE_BLOCKS
        || file.stamp < 0
        || now - file.restampedAt >= LARGE_FILE_RESTAMP) {
      file.stamp = popularity.stamp(file.key());
      file.restampedAt = now;
    }
  }

  /** The unpinned block of least worth. Where the policy samples, it passes over the given ones. */
  Held coldest(Limits cap, Predicate<Held> passedOver) {
    BlockHeap heap = pins.unpinned;
    Held coldest = heap.at(0);
    for (; coldest.stamp < coldest.latestStamp(); coldest = heap.at(0)) {
      heap.restamp(coldest, coldest.latestStamp());
    }
    double least = passedOver.test(coldest) ? Double.POSITIVE_INFINITY : worth(coldest, cap);
    for (int i = popularity.policy().evictionSamples(); i > 0; i--) {
      Held sample = heap.at(random.nextInt(heap.blocks()));
      double worth = worth(sample, cap);
      if (worth < least && !passedOver.test(sample)) {
        coldest = sample;
        least = worth;
      }
    }
    return coldest;
  }

  double worth(Held held, Limits cap) {
    return popularity.policy().worth(held.latestStamp(), cap.cost(held.size()));
  }

  /** Makes the rest of a file the next to go, but for blocks that another file keeps warm. */
  void abandon(HeldFile file) {
    if (file.stamp == Held.ABANDONED) {
      return;
    }
    file.stamp = Held.ABANDONED;
    for (Held held : file.blocks()) {
      // In a directory, each file goes in its own turn.
      if (!held.pinned() && ownFiles(held).contains(file)) {
        pins.unpinned.restamp(held, Held.ABANDONED);
      }
    }
  }

  /** The files that a block is a part of, without the directories around them. */
  static List<HeldFile> ownFiles(Held held) {
    List<HeldFile> files = new ArrayList<>(1);
    for (Edge edge = held.edges; edge != null; edge = edge.next) {
      files.add(edge.file);
    }
    return files;
  }
}
