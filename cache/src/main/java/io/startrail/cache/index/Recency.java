package io.startrail.cache.index;

import io.startrail.cache.demand.DemandWindow;
import java.util.Collection;
import java.util.concurrent.TimeUnit;

/**
 * Keeps the blocks in the order of their last use, in which the blocks of a file stay together.
 *
 * <p>A use gives a block a new stamp from the policy. It counts for the whole file too, but to
 * stamp every block of a file on each request would be slow. So only the file is stamped, and a
 * block catches up when it is about to be evicted. Say that the leaves of a file have stamps 1 to
 * 3, and a request for the third stamps it and the file 9. When the first leaf reaches the front of
 * the heap, {@link #oldest} sees the file's 9, gives it to the leaf and looks at the next block.
 */
public final class Recency {
  /** After each new stamp all of a file's blocks must catch up, so a large file gets few. */
  private static final int LARGE_FILE_BLOCKS = 256;

  private static final long LARGE_FILE_RESTAMP = TimeUnit.SECONDS.toNanos(1);
  private static final int MAX_ANCESTORS = 64;

  private final BlockIndex index;
  private final DemandWindow window;

  public Recency(BlockIndex index, DemandWindow window) {
    this.index = index;
    this.window = window;
  }

  /** A request for a root is a use of everything below it too. */
  public void onRequest(HeldBlock block, long now) {
    block.idle = false;
    HeldFile below = index.catalogue().file(block.key());
    if (below != null) {
      use(below, now);
    }
    use(block, now);
  }

  /** A use of a block is a use of its files, and of the directories that lead to it. */
  public void use(HeldBlock used, long now) {
    for (Edge edge = used.edges; edge != null; edge = edge.next) {
      use(edge.file, now);
    }
    HeldBlock block = used;
    for (int depth = 0; block != null && depth < MAX_ANCESTORS; depth++) {
      block.heap.restamp(block, window.stamp(block.key()));
      Edge edge = Catalogue.mainEdge(block);
      block = edge == null || edge.parent == null ? null : index.get(edge.parent);
    }
  }

  public void use(HeldFile file, long now) {
    if (file.heldBlocks <= LARGE_FILE_BLOCKS
        || file.stamp < 0
        || now - file.restampedAt >= LARGE_FILE_RESTAMP) {
      file.stamp = window.stamp(file.key());
      file.restampedAt = now;
    }
  }

  /** The evictable block that was used longest ago. There must be one. */
  public HeldBlock oldest() {
    BlockHeap heap = index.evictable();
    HeldBlock oldest = heap.at(0);
    for (; oldest.stamp < oldest.latestStamp(); oldest = heap.at(0)) {
      heap.restamp(oldest, oldest.latestStamp());
    }
    return oldest;
  }

  /** Makes a file's remaining blocks the next to go, except those that another file still uses. */
  public void abandon(HeldFile file) {
    if (file.stamp == HeldBlock.ABANDONED) {
      return;
    }
    file.stamp = HeldBlock.ABANDONED;
    for (HeldBlock block : file.blocks()) {
      // If this is a directory, the files in it keep their own places in the order.
      if (index.evictable().contains(block) && block.files().contains(file)) {
        block.heap.restamp(block, HeldBlock.ABANDONED);
      }
    }
  }

  /**
   * For a new policy, whose stamps cannot be compared with the old one's. All blocks get negative
   * stamps in the order that they have, with the pinned ones above the others.
   */
  public void renumber(Collection<BlockHeap> pinned) {
    index.all().forEach(block -> block.heap.restamp(block, block.latestStamp()));
    index.catalogue().files().forEach(file -> file.stamp = HeldBlock.RESTORED);
    pinned.forEach(heap -> heap.restampBelow(0));
    index.evictable().restampBelow(-pinned.stream().mapToLong(BlockHeap::blocks).sum());
  }
}
