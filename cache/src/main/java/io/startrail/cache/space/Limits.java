package io.startrail.cache.space;

import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;

/** A bound on bytes and on blocks. */
record Limits(long bytes, long blocks) {
  static Limits cap(Settings settings) {
    return new Limits(settings.get(Options.STORAGE_MAX), settings.get(Options.BLOCKS_MAX));
  }

  static Limits watermark(Settings settings) {
    Limits cap = cap(settings);
    int percent = settings.get(Options.PIN_WATERMARK);
    return new Limits(cap.bytes * percent / 100, cap.blocks * percent / 100);
  }

  /** The room a block uses up: its size, or its share of the bytes if blocks run out first. */
  int cost(int size) {
    return (int) Math.min(Integer.MAX_VALUE, Math.max(size, bytes / blocks));
  }

  boolean allow(long usedBytes, long usedBlocks) {
    return usedBytes <= bytes && usedBlocks <= blocks;
  }
}
