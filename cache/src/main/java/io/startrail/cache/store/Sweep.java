package io.startrail.cache.store;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.space.Ancestry;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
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
import org.jspecify.annotations.Nullable;

/**
 * Finds the blocks that some rules match, and those held only for them. Call {@link #match} until
 * it is done, then {@link #followLinks}, then {@link #judge} until it is done.
 */
final class Sweep {
  private final Space space;
  private final Ancestry.Rules rules;
  private final Set<Multihash> matched = new HashSet<>();
  private final Set<Multihash> below = new HashSet<>();
  private final List<Multihash> unwanted = new ArrayList<>();
  private final Iterator<Held> unmatched;
  private @Nullable Iterator<Held> unjudged;

  Sweep(Space space, Ancestry.Rules rules) {
    this.space = space;
    this.rules = rules;
    this.unmatched = space.iterator();
  }

  static Sweep below(Space space, Multihash root) {
    return new Sweep(space, (key, path) -> key.equals(root));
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

  /** Reads links from the blocks themselves, for what was cached without a catalogue. Blocks. */
  void followLinks(BlockFiles files) {
    Deque<Multihash> unread = new ArrayDeque<>(matched);
    while (!unread.isEmpty()) {
      for (Link link : linksOf(unread.pop(), files)) {
        Held child = space.get(link.cid().multihash());
        if (child != null && below.add(child.key()) && !Links.areImpossibleIn(link.cid())) {
          unread.push(child.key());
        }
      }
    }
  }

  /** Returns whether all blocks have been seen. */
  boolean judge(int mostBlocks) {
    Iterator<Held> blocks = unjudged == null ? space.iterator() : unjudged;
    unjudged = blocks;
    Ancestry ancestry = new Ancestry(space, this::matches, below);
    for (int i = 0; i < mostBlocks && blocks.hasNext(); i++) {
      Multihash key = blocks.next().key();
      if (ancestry.isUnwanted(key)) {
        unwanted.add(key);
      }
    }
    return !blocks.hasNext();
  }

  /** Takes them out of the index only now, as each may be the route from another to its root. */
  List<Held> remove() {
    return unwanted.stream().map(space::remove).filter(Objects::nonNull).toList();
  }

  // Held blocks have been hashed against the rules once already.
  private boolean matches(Multihash key, String path) {
    return (path.isEmpty() && space.get(key) != null)
        ? matched.contains(key)
        : rules.match(key, path);
  }

  private static List<Link> linksOf(Multihash key, BlockFiles files) {
    try {
      byte[] data = files.read(key);
      return data == null ? List.of() : Links.of(data);
    } catch (IOException e) {
      // The catalogue still speaks for what lies below it.
      return List.of();
    }
  }
}
