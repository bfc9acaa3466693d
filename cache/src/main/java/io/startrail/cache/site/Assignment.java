package io.startrail.cache.site;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.cache.site.Summary.Listing;
import java.util.List;

/**
 * Which part of a site is this cache's, from what its siblings have told it. Immutable.
 *
 * <p>Distance is a hash of the cache's ID and the key together. XOR distance would give three
 * caches a half and two quarters.
 */
record Assignment(PeerId self, List<Member> siblings) {
  /**
   * @param stalled it has taken nothing for minutes, so nothing is left to it
   */
  record Member(Provider provider, Summary summary, boolean connected, boolean stalled) {
    boolean holds(Multihash key) {
      return summary.lists(key, Listing.CONTENT);
    }

    /** Being full of another version says nothing of this one. */
    boolean declines(Multihash root) {
      return stalled || (summary.isFull() && holds(root));
    }
  }

  boolean isClosest(Multihash unit) {
    return siblings.stream().noneMatch(sibling -> isCloser(sibling, unit));
  }

  /**
   * The closest cache takes a block. If all closer ones decline and nobody has it, the next does.
   */
  boolean shouldTake(Multihash root, Multihash unit, Multihash key) {
    return isClosest(unit)
        || siblings.stream()
            .noneMatch(
                sibling ->
                    sibling.holds(key) || (isCloser(sibling, unit) && !sibling.declines(root)));
  }

  /** Of two that hold a block, only the farther one may let it go. */
  boolean isHeldByCloser(Multihash unit, Multihash key) {
    return siblings.stream().anyMatch(sibling -> isCloser(sibling, unit) && sibling.holds(key));
  }

  boolean isDirectory(Multihash key) {
    return siblings.stream().anyMatch(sibling -> sibling.summary().lists(key, Listing.DIRECTORY));
  }

  List<Provider> holders(Multihash key) {
    return siblings.stream()
        .filter(sibling -> sibling.connected() && sibling.holds(key))
        .map(Member::provider)
        .toList();
  }

  private boolean isCloser(Member sibling, Multihash unit) {
    return distance(sibling.provider().peer(), unit) < distance(self, unit);
  }

  private static long distance(PeerId cache, Multihash unit) {
    return unit.fingerprint(cache.multihash().fingerprint(1));
  }
}
