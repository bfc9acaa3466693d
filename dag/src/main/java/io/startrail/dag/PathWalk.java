package io.startrail.dag;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Follows a path through directories, HAMT shards, dag-cbor and dag-json. It does not ask for the
 * block at the path's end, and follows no symlink.
 */
public final class PathWalk implements Walk {
  private static final int MOST_BLOCKS = 1024;

  /** A CID on the way, and how many of the path's segments lead to it. */
  public record Root(Cid cid, int segments) {}

  private final List<String> path;
  private final List<Root> roots = new ArrayList<>();
  private final List<Step> visited = new ArrayList<>();
  private @Nullable Step next;
  private @Nullable String missing;
  private int hashBitsUsed;

  public PathWalk(Cid root, List<String> path) {
    this.path = List.copyOf(path);
    arrive(root, 0);
  }

  @Override
  public @Nullable Step next() {
    return next;
  }

  @Override
  public void visit(byte[] block) {
    Step step = next;
    if (step == null) {
      throw new IllegalStateException("the walk is over");
    } else if (visited.size() == MOST_BLOCKS) {
      throw new MalformedException("the path crosses over " + MOST_BLOCKS + " blocks");
    }
    visited.add(step);
    next = null;
    if (hashBitsUsed == 0 && Documents.isDocument(step.block().codec())) {
      descend(step.block().codec(), block);
      return;
    }
    DagNode node = DagNode.of(step.block(), block);
    if (node instanceof DagNode.Shard shard) {
      take(inSlot(shard), step);
    } else if (hashBitsUsed > 0) {
      throw new MalformedException(step.block() + " is not a shard of its directory");
    } else {
      List<Link> entries = node instanceof DagNode.Directory ? node.links() : List.of();
      take(entries.stream().filter(e -> e.name().equals(segment())).findFirst().orElse(null), step);
    }
  }

  /** The first segment that does not exist, if the walk ended on one. */
  public @Nullable String missing() {
    return missing;
  }

  /** The last CID reached. */
  public Cid target() {
    return roots.get(roots.size() - 1).cid();
  }

  /** Whether the path names a value within the target's document, and no block of its own. */
  public boolean endsInsideBlock() {
    return next == null && missing == null && taken() < path.size();
  }

  /** The root, and then the CID at each segment that ends in a link. */
  public List<Root> roots() {
    return List.copyOf(roots);
  }

  /** The blocks that prove where the path leads, or that it is missing. */
  public List<Step> visited() {
    return List.copyOf(visited);
  }

  private void descend(long codec, byte[] block) {
    Documents.Descent descent = Documents.descend(codec, block, path.subList(taken(), path.size()));
    int reached = taken() + descent.segments();
    if (descent.link() != null) {
      arrive(descent.link(), reached);
    } else if (reached < path.size()) {
      missing = path.get(reached);
    }
  }

  /**
   * The link under which a HAMT shard would keep the current segment. Each level of shards takes
   * the next bits of the name's hash as its slot: with a fanout of 256, a name whose hash begins 3f
   * a0 is in slot 3f of the root shard or, if a lower shard is there, in slot a0 of that one.
   */
  private @Nullable Link inSlot(DagNode.Shard shard) {
    int bits = Integer.numberOfTrailingZeros(shard.fanout());
    if (hashBitsUsed + bits > Long.SIZE) {
      throw new MalformedException("a directory's shards are deeper than their hash is long");
    }
    long unused = Murmur3.hash64(segment().getBytes(UTF_8)) << hashBitsUsed;
    hashBitsUsed += bits;
    int index = shard.slots().indexOf((int) (unused >>> (Long.SIZE - bits)));
    return index < 0 ? null : shard.links().get(index);
  }

  private void take(@Nullable Link link, Step from) {
    if (link != null && link.name().equals(segment())) {
      arrive(link.cid(), taken() + 1);
    } else if (link != null && link.name().isEmpty()) {
      next = new Step(link.cid(), from.entity());
    } else {
      missing = segment();
    }
  }

  private void arrive(Cid cid, int segments) {
    roots.add(new Root(cid, segments));
    hashBitsUsed = 0;
    next = segments < path.size() ? new Step(cid, cid) : null;
  }

  private int taken() {
    return roots.get(roots.size() - 1).segments();
  }

  private String segment() {
    return path.get(taken());
  }
}
