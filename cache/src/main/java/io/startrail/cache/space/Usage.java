package io.startrail.cache.space;

import io.startrail.bitswap.Multihash;

/** What a set of blocks takes on disk, with the directories that hold them. */
final class Usage {
  /** The parent of the shards, and the shard in which a write is tried before room is made. */
  private static final int FIXED_DIRECTORIES = 2;

  private final Footprint footprint;
  private final int[] inShard = new int[Footprint.SHARDS];
  private int shards;
  private long fileBytes;
  private long contentBytes;
  private int blocks;

  Usage(Footprint footprint) {
    this.footprint = footprint;
  }

  void add(Multihash key, int size) {
    shards += inShard[Footprint.shardOf(key)]++ == 0 ? 1 : 0;
    fileBytes += footprint.ofBlock(size);
    contentBytes += size;
    blocks++;
  }

  void remove(Multihash key, int size) {
    shards -= --inShard[Footprint.shardOf(key)] == 0 ? 1 : 0;
    fileBytes -= footprint.ofBlock(size);
    contentBytes -= size;
    blocks--;
  }

  boolean isWithin(Limits limits) {
    return limits.allow(diskBytes(), blocks);
  }

  long diskBytes() {
    return blocks == 0
        ? 0
        : fileBytes + (long) (shards + FIXED_DIRECTORIES) * footprint.ofDirectory();
  }

  long contentBytes() {
    return contentBytes;
  }

  int blocks() {
    return blocks;
  }
}
