package io.startrail.cache.wants;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.run.Lru;
import io.startrail.cache.space.Placement;
import io.startrail.dag.Link;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where the children of lately read blocks belong. A reader asks for a block before those below it,
 * so this tells which wants are for the rest of a file, and needs nothing on disk.
 */
public final class FileLinks {
  private final int capacity;
  private final Map<Multihash, Placement> children;

  public FileLinks(int capacity) {
    this.capacity = capacity;
    children = new Lru<>(capacity);
  }

  /** Returns the children that are now known: the first ones, if there are too many. */
  public List<Placement> learn(Placement parent, List<Link> links) {
    List<Placement> learnt =
        links.stream().limit(capacity).map(link -> below(parent, link)).toList();
    learnt.forEach(child -> children.put(child.cid().multihash(), child));
    return learnt;
  }

  public @Nullable Placement find(Multihash key) {
    return children.get(key);
  }

  public static Placement below(Placement parent, Link link) {
    return new Placement(
        parent.root(), link.cid(), parent.cid().multihash(), link.name(), parent.fileSize());
  }
}
