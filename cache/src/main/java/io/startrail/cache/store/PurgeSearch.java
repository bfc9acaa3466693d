package io.startrail.cache.store;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.Ancestry;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.HeldBlock;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the blocks to remove for a recursive purge or a denylist: those that the rules match, and
 * those held only for them. It has three phases, so that the loop can run it in short steps. {@link
 * #match} finds the matching blocks, {@link #followLinks} what they link to, and {@link #judge}
 * leaves out what a wanted root still needs. Then {@link #remove} takes them out of the index.
 */
final class PurgeSearch {
  private final BlockIndex index;
  private final Ancestry.Rules rules;
  private final Predicate<Multihash> mayGo;
  private final Set<Multihash> matched = new HashSet<>();
  private final Set<Multihash> below = new HashSet<>();
  private final List<Multihash> unwanted = new ArrayList<>();
  private final Iterator<HeldBlock> unmatched;
  private @Nullable Iterator<HeldBlock> unjudged;

  PurgeSearch(BlockIndex index, Ancestry.Rules rules, Predicate<Multihash> mayGo) {
    this.mayGo = mayGo;
    this.index = index;
    this.rules = rules;
    this.unmatched = index.iterator();
  }

  static PurgeSearch below(BlockIndex index, Multihash root, UploadGuard guard) {
    return new PurgeSearch(index, (key, path) -> key.equals(root), guard::letsGo);
  }

  /** Returns whether all blocks have been seen. */
  boolean match(int mostBlocks) {
    for (int i = 0; i < mostBlocks && unmatched.hasNext(); i++) {
      Multihash key = unmatched.next().key();
      if (rules.match(key, "")) {
        matched.add(key);
      }
    }
    return !unmatched.hasNext();
  }

  /** Reads the links on disk, as the catalogue may lack some. It must not run on the loop. */
  void followLinks(BlockFiles files) {
    Deque<Multihash> unread = new ArrayDeque<>(matched);
    while (!unread.isEmpty()) {
      for (Link link : linksOf(unread.pop(), files)) {
        HeldBlock child = index.get(link.cid().multihash());
        if (child != null && below.add(child.key()) && !Links.areImpossibleIn(link.cid())) {
          unread.push(child.key());
        }
      }
    }
  }

  /** Returns whether all blocks have been seen. */
  boolean judge(int mostBlocks) {
    Iterator<HeldBlock> blocks = unjudged == null ? index.iterator() : unjudged;
    unjudged = blocks;
    Ancestry ancestry = new Ancestry(index, this::matches, below);
    for (int i = 0; i < mostBlocks && blocks.hasNext(); i++) {
      Multihash key = blocks.next().key();
      if (ancestry.isUnwanted(key)) {
        unwanted.add(key);
      }
    }
    return !blocks.hasNext();
  }

  /** Takes them out of the index only now, as each may be the route from another to its root. */
  List<HeldBlock> remove() {
    return unwanted.stream().filter(mayGo).map(index::remove).filter(Objects::nonNull).toList();
  }

  // Matching a rule may take a hash, so the answers for held blocks are reused.
  private boolean matches(Multihash key, String path) {
    return (path.isEmpty() && index.get(key) != null)
        ? matched.contains(key)
        : rules.match(key, path);
  }

  private static List<Link> linksOf(Multihash key, BlockFiles files) {
    try {
      byte[] data = files.read(key);
      return data == null ? List.of() : Links.of(data);
    } catch (IOException e) {
      // The catalogue may still know what lies below it.
      return List.of();
    }
  }
}
