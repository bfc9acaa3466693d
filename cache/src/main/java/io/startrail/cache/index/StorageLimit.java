package io.startrail.cache.index;

import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.Share;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;

/** A bound on both bytes of disk and the number of blocks. */
public record StorageLimit(long bytes, long blocks) {
  /** The heap that the index takes for a block. */
  private static final int INDEX_BYTES = 200;

  /** What the cache may hold in all. */
  public static StorageLimit cap(Settings settings) {
    int blocks =
        MemoryBudget.of(settings)
            .entries(Share.INDEX, INDEX_BYTES, settings.get(Options.BLOCKS_MAX));
    return new StorageLimit(settings.get(Options.STORAGE_MAX), blocks);
  }

  /** The part of the cap that may be pinned. */
  public static StorageLimit watermark(Settings settings) {
    StorageLimit cap = cap(settings);
    int percent = settings.get(Options.PIN_WATERMARK);
    return new StorageLimit(cap.bytes * percent / 100, cap.blocks * percent / 100);
  }

  /** Blocks that are on disk already may take up to four times the index's share of memory. */
  static long mostRestored(Settings settings) {
    return 4 * MemoryBudget.of(settings).bytes(Share.INDEX) / INDEX_BYTES;
  }

  /** The room a block uses up: its size, or its share of the bytes if blocks run out first. */
  public int cost(int size) {
    return (int) Math.min(Integer.MAX_VALUE, Math.max(size, bytes / blocks));
  }

  public boolean allows(long usedBytes, long usedBlocks) {
    return usedBytes <= bytes && usedBlocks <= blocks;
  }
}
