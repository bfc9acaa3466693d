package io.startrail.cache.space;

import io.startrail.bitswap.Multihash;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a block is held only for what is unwanted: a denied or purged root, or a denied
 * path. One route up to a held root that is still wanted keeps it.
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

  /** A DAG can have far more routes than blocks. */
  private static final int MAX_VISITS = 256;

  private final Space space;
  private final Rules rules;
  private final Set<Multihash> linkedFromUnwanted;
  private int visits;

  /** The set is what a walk of the blocks found. It stands in where the catalogue is silent. */
  public Ancestry(Space space, Rules rules, Set<Multihash> linkedFromUnwanted) {
    this.space = space;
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
    Held held = space.get(key);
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

  // Some readers ask everybody for each leaf, so a lone block that came first proves nothing.
  private static boolean wasCachedForItself(Held held) {
    Edge first = held.edges;
    return first != null
        && first.parent == null
        && first.root.key().equals(held.key())
        && first.root.heldBlocks > 1;
  }
}
