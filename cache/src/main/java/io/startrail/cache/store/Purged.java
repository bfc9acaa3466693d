package io.startrail.cache.store;

import io.startrail.cache.index.HeldBlock;
import java.util.List;

/**
 * What a purge removed.
 *
 * @param uploaded the blocks of uploads that it met: removed if it was forced, and otherwise left
 */
public record Purged(int blocks, long bytes, int uploaded) {
  public Purged(int blocks, long bytes) {
    this(blocks, bytes, 0);
  }

  static Purged of(List<HeldBlock> removed) {
    return new Purged(removed.size(), removed.stream().mapToLong(HeldBlock::size).sum());
  }
}
