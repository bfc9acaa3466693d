package io.startrail.cache.index;

import io.startrail.bitswap.Multihash;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a block is held only for something unwanted: a denied or purged root, or a denied
 * path. It follows the catalogue's edges up from the block, and one route to a held root that is
 * still wanted keeps it. So if a logo lies in two sites and one is purged, the logo stays.
 */
public final class Ancestry {
  /** Matches a root itself, with the empty path, or a path below it. */
  @FunctionalInterface
  public interface Rules {
    boolean match(Multihash root, String path);
  }

  private enum Verdict {
    WANTED,
    UNWANTED,
    UNKNOWN
  }

  /** Bounds the work for one block, since a DAG can have far more routes than blocks. */
  private static final int MAX_VISITS = 256;

  private final BlockIndex index;
  private final Rules rules;
  private final Set<Multihash> linkedFromUnwanted;
  private int visits;

  /** The set holds the blocks that unwanted ones link to, in case the catalogue lacks that edge. */
  public Ancestry(BlockIndex index, Rules rules, Set<Multihash> linkedFromUnwanted) {
    this.index = index;
    this.rules = rules;
    this.linkedFromUnwanted = linkedFromUnwanted;
  }

  public boolean isUnwanted(Multihash key) {
    visits = 0;
    return judge(key, "") == Verdict.UNWANTED;
  }

  public boolean isUnwanted(Placement at) {
    visits = 0;
    return rules.match(at.key(), "")
        || judge(at.root().multihash(), at.parent(), at.name()) == Verdict.UNWANTED;
  }

  private Verdict judge(Multihash key, String path) {
    if (rules.match(key, path)) {
      return Verdict.UNWANTED;
    }
    HeldBlock held = index.get(key);
    if (held == null || visits++ >= MAX_VISITS) {
      return Verdict.UNKNOWN;
    }
    if (wasCachedForItself(held)) {
      return Verdict.WANTED;
    }
    boolean unwanted = linkedFromUnwanted.contains(key);
    for (Edge edge = held.edges; edge != null; edge = edge.next) {
      String longer =
          edge.name.isEmpty() || path.isEmpty() ? edge.name + path : edge.name + "/" + path;
      Verdict verdict = judge(edge.root.key(), edge.parent, longer);
      if (verdict == Verdict.WANTED) {
        return verdict;
      }
      unwanted |= verdict == Verdict.UNWANTED;
    }
    return unwanted ? Verdict.UNWANTED : Verdict.WANTED;
  }

  // The root is asked too, since blocks between it and the parent may be gone or unknown.
  private Verdict judge(Multihash root, @Nullable Multihash parent, String path) {
    if (!root.equals(parent) && rules.match(root, "")) {
      return Verdict.UNWANTED;
    }
    return parent == null ? Verdict.UNKNOWN : judge(parent, path);
  }

  // It must have blocks below it: some readers ask for each leaf by itself, as if it were a root.
  private static boolean wasCachedForItself(HeldBlock held) {
    Edge first = held.edges;
    return first != null
        && first.parent == null
        && first.root.key().equals(held.key())
        && first.root.heldBlocks > 1;
  }
}
