package io.startrail.cache.store;

import io.startrail.cache.index.HeldBlock;
import java.util.List;

/** What a purge removed. */
public record Purged(int blocks, long bytes) {
  static Purged of(List<HeldBlock> removed) {
    return new Purged(removed.size(), removed.stream().mapToLong(HeldBlock::size).sum());
  }
}
