package io.startrail.cache.report;

import io.startrail.bitswap.Multihash;
import java.util.List;

/** The hottest cached files and blocks, hottest first, and the latest decisions, newest first. */
public record Snapshot(List<CachedFile> files, List<HotBlock> hottest, List<Decision> decisions) {
  /** Demand is the block's count in the current window. */
  public record HotBlock(Multihash key, int size, int demand, boolean pinned, long timesServed) {}
}
