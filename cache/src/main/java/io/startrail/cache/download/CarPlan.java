package io.startrail.cache.download;

import io.startrail.bitswap.Multihash;
import io.startrail.dag.ImpliedBlocks;
import io.startrail.dag.Link;
import java.util.List;
import java.util.function.Predicate;

/**
 * What a CAR of one block would bring, going by the sizes that its links claim.
 *
 * @param missing how many of the linked blocks the cache lacks
 * @param missingBytes of those, and of all below them
 * @param heldBytes of the others, which the CAR would bring for nothing
 */
record CarPlan(int missing, long missingBytes, long heldBytes) {
  private static final int FEWEST_MISSING = 3;

  /** Larger blocks come faster side by side, each with a request of its own. */
  private static final int SMALL_BYTES = 64 << 10;

  /** So that no sum of claims overflows. */
  private static final long LARGEST_CLAIM = 1L << 38;

  static CarPlan of(List<Link> links, Predicate<Multihash> isHeld) {
    int missing = 0;
    long missingBytes = 0;
    long heldBytes = 0;
    for (Link link : links) {
      Multihash key = link.cid().multihash();
      long size = Math.max(0, Math.min(link.size(), LARGEST_CLAIM));
      if (ImpliedBlocks.bytesOf(key) != null || isHeld.test(key)) {
        heldBytes += size;
      } else {
        missing++;
        missingBytes += size;
      }
    }
    return new CarPlan(missing, missingBytes, heldBytes);
  }

  /** Links without sizes, as in dag-cbor, may lead to any amount. */
  boolean isWorthIt() {
    return missing >= FEWEST_MISSING
        && missingBytes > 0
        && missingBytes / missing <= SMALL_BYTES
        && heldBytes <= missingBytes;
  }

  long claimedBytes() {
    return missingBytes + heldBytes;
  }
}
