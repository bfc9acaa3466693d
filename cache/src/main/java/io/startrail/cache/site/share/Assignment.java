package io.startrail.cache.site.share;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import java.util.List;

/**
 * Decides which blocks of a site this cache should hold when the site fits no single cache. It is
 * an immutable view of what the siblings have said, so any thread may use it.
 *
 * <p>This is rendezvous hashing. Each cache has a distance to each unit of the site, which is a
 * small file or one block of a large file. Every cache computes the same distances, so they agree
 * without negotiating. Say that for some file the order from the closest is B, A, C. Then B takes
 * the file. If B says that it is full and lacks the file, A takes it. If A is full too, C does. If
 * B comes to hold it after all, A may let its copy go.
 */
public record Assignment(PeerId self, List<Sibling> siblings) {
  /**
   * Another cache that follows the site, and has sent a summary.
   *
   * @param stalled whether its summary has not changed for minutes, so it will take no more blocks
   */
  public record Sibling(Provider provider, Summary summary, boolean connected, boolean stalled) {
    boolean holds(Multihash key) {
      return summary.listsContent(key);
    }

    /** "Full" counts only if the sibling has this root, as it may still be on another version. */
    boolean takesNoMoreOf(Multihash root) {
      return stalled || (summary.isFull() && holds(root));
    }
  }

  /** For a cache that knows no siblings, and so is the closest to everything. */
  public static Assignment alone(PeerId self) {
    return new Assignment(self, List.of());
  }

  public boolean isClosest(Multihash unit) {
    return siblings.stream().noneMatch(sibling -> isCloser(sibling, unit));
  }

  /**
   * Whether this cache should fetch a block: it is the closest to the block's unit, or no sibling
   * has the block and every closer one takes no more of this version.
   */
  public boolean shouldTake(Multihash root, Multihash unit, Multihash key) {
    return isClosest(unit)
        || siblings.stream()
            .noneMatch(
                sibling ->
                    sibling.holds(key)
                        || (isCloser(sibling, unit) && !sibling.takesNoMoreOf(root)));
  }

  /** Of two caches that hold a block, only the farther may let it go, so that one copy stays. */
  public boolean isHeldByCloser(Multihash unit, Multihash key) {
    return siblings.stream().anyMatch(sibling -> isCloser(sibling, unit) && sibling.holds(key));
  }

  /** Whether a sibling has fetched the block and found it to be a directory. */
  public boolean isDirectory(Multihash key) {
    return siblings.stream().anyMatch(sibling -> sibling.summary().listsDirectory(key));
  }

  /** The connected siblings whose summaries list the block. */
  public List<Provider> holders(Multihash key) {
    return siblings.stream()
        .filter(sibling -> sibling.connected() && sibling.holds(key))
        .map(Sibling::provider)
        .toList();
  }

  private boolean isCloser(Sibling sibling, Multihash unit) {
    return distance(sibling.provider().peer(), unit) < distance(self, unit);
  }

  /** A hash of both, since Kademlia's XOR would give three caches a half and two quarters. */
  private static long distance(PeerId cache, Multihash unit) {
    return unit.fingerprint(cache.multihash().fingerprint(1));
  }
}
