package io.startrail.cache.index;

import io.startrail.bitswap.Multihash;

/** What the held blocks take on disk, with the directories that their files are in. */
public final class DiskUsage {
  /** The directory above the shards, and a shard that a trial write may have to create. */
  private static final int FIXED_DIRECTORIES = 2;

  private final Footprint footprint;
  private final int[] inShard = new int[Footprint.SHARDS];
  private int shards;
  private long fileBytes;
  private long contentBytes;
  private int blocks;

  DiskUsage(Footprint footprint) {
    this.footprint = footprint;
  }

  public void add(Multihash key, int size) {
    shards += inShard[Footprint.shardOf(key)]++ == 0 ? 1 : 0;
    fileBytes += footprint.ofBlock(size);
    contentBytes += size;
    blocks++;
  }

  public void remove(Multihash key, int size) {
    shards -= --inShard[Footprint.shardOf(key)] == 0 ? 1 : 0;
    fileBytes -= footprint.ofBlock(size);
    contentBytes -= size;
    blocks--;
  }

  public boolean isWithin(StorageLimit limit) {
    return limit.allows(diskBytes(), blocks);
  }

  /** What the cap counts. */
  public long diskBytes() {
    return blocks == 0
        ? 0
        : fileBytes + (long) (shards + FIXED_DIRECTORIES) * footprint.ofDirectory();
  }

  /** The blocks' own bytes. */
  public long contentBytes() {
    return contentBytes;
  }

  public int blocks() {
    return blocks;
  }
}
