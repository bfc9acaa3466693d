package io.startrail.cache.report;

import io.startrail.bitswap.Multihash;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * What an observing cache would hold and hit, had every fetch that its policy asked for succeeded.
 * A request carries no size, so each block counts as one of Kubo's. For the cache's thread only.
 */
public final class Projection {
  public static final int ASSUMED_BLOCK_BYTES = 256 << 10;

  /** About 2 MB of heap, and 10 GB of assumed blocks. */
  private static final int MAX_BLOCKS = 40_000;

  private final Stats stats;
  private final long seed;
  private final Set<Long> oldestFirst = new LinkedHashSet<>();

  /** The seed keys the fingerprints, and must be secret from peers. */
  public Projection(Stats stats, long seed) {
    this.stats = stats;
    this.seed = seed;
  }

  /** A request that was counted as demand, and whether the policy would now fetch its block. */
  public void onRequest(Multihash key, boolean wouldFetch, long storageMax, int blocksMax) {
    long fingerprint = key.fingerprint(seed);
    boolean hit = oldestFirst.remove(fingerprint);
    stats.count(hit ? Event.PROJECTED_HIT : Event.PROJECTED_MISS);
    if (hit || wouldFetch) {
      oldestFirst.add(fingerprint);
    }
    long room = Math.min(Math.min(MAX_BLOCKS, blocksMax), storageMax / ASSUMED_BLOCK_BYTES);
    for (Iterator<Long> oldest = oldestFirst.iterator(); oldestFirst.size() > room; ) {
      oldest.next();
      oldest.remove();
    }
    stats.set(Gauge.PROJECTED_BLOCKS, oldestFirst.size());
    stats.set(Gauge.PROJECTED_BYTES, (long) oldestFirst.size() * ASSUMED_BLOCK_BYTES);
  }
}
