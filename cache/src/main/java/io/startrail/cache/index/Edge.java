package io.startrail.cache.index;

import io.startrail.bitswap.Multihash;
import org.jspecify.annotations.Nullable;

/** One place where a held block lies below a root. A block's edges form a linked list. */
final class Edge {
  /** The root of the download. */
  final HeldFile root;

  /** The nearest block above that has a name in a directory, else the root. */
  final HeldFile file;

  final @Nullable Multihash parent;
  final String name;
  @Nullable Edge next;

  Edge(HeldFile root, HeldFile file, @Nullable Multihash parent, String name) {
    this.root = root;
    this.file = file;
    this.parent = parent;
    this.name = name;
  }
}
