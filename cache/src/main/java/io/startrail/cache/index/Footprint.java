package io.startrail.cache.index;

import io.startrail.bitswap.Multihash;

/**
 * What blocks take on a filesystem that allots space in whole units.
 *
 * @param unit the filesystem's block size
 * @param entry what a file's name adds to its directory, or 0 where directories cost nothing
 */
public record Footprint(int unit, int entry) {
  /** Counts a block's own bytes only, for a cache that has no disk. */
  public static final Footprint EXACT = new Footprint(1, 0);

  /** The directories that block files are spread over. */
  public static final int SHARDS = 256;

  /** A name takes 76 bytes in ext4, whose directory pages may be half empty. */
  private static final int ENTRY_BYTES = 160;

  public static Footprint inUnitsOf(int unit) {
    return new Footprint(unit, ENTRY_BYTES);
  }

  public static int shardOf(Multihash key) {
    byte[] name = key.toBytes();
    return Byte.toUnsignedInt(name[name.length - 1]);
  }

  public long ofBlock(int size) {
    return (size + unit - 1L) / unit * unit + entry;
  }

  int ofDirectory() {
    return entry == 0 ? 0 : unit;
  }
}
