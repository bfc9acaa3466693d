package io.startrail.cache.space;

/**
 * What blocks take on a filesystem that allots space in whole units.
 *
 * @param unit the filesystem's block size
 * @param entry what a file's name adds to its directory
 */
public record Footprint(int unit, int entry) {
  /** Counts a block's own bytes only, for a cache that has no disk. */
  public static final Footprint EXACT = new Footprint(1, 0);
}
