package io.startrail.cache.space;

import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.Share;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;

/** A bound on bytes of disk and on blocks. */
record Limits(long bytes, long blocks) {
  /** The heap that the index takes for a block. */
  private static final int INDEX_BYTES = 200;

  static Limits cap(Settings settings) {
    int blocks =
        MemoryBudget.of(settings)
            .entries(Share.INDEX, INDEX_BYTES, settings.get(Options.BLOCKS_MAX));
    return new Limits(settings.get(Options.STORAGE_MAX), blocks);
  }

  static Limits watermark(Settings settings) {
    Limits cap = cap(settings);
    int percent = settings.get(Options.PIN_WATERMARK);
    return new Limits(cap.bytes * percent / 100, cap.blocks * percent / 100);
  }

  /** Blocks that are on disk already may borrow from the other shares, up to this many. */
  static long mostIndexed(Settings settings) {
    return 4 * MemoryBudget.of(settings).bytes(Share.INDEX) / INDEX_BYTES;
  }

  /** The room a block uses up: its size, or its share of the bytes if blocks run out first. */
  int cost(int size) {
    return (int) Math.min(Integer.MAX_VALUE, Math.max(size, bytes / blocks));
  }

  boolean allow(long usedBytes, long usedBlocks) {
    return usedBytes <= bytes && usedBlocks <= blocks;
  }
}
