package io.startrail.dag;

import io.startrail.bitswap.Cid;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Visits the blocks below a root, depth first and in the order of each block's links. */
public final class DagWalk implements Walk {
  private final Pending<Step> pending;
  private final BiPredicate<DagNode, Link> follows;

  private DagWalk(Cid root, BiPredicate<DagNode, Link> follows) {
    this.pending = new Pending<>(new Step(root, root));
    this.follows = follows;
  }

  public static DagWalk ofBlock(Cid root) {
    return new DagWalk(root, (node, link) -> false);
  }

  /** The blocks that list a directory: its root, and the shards below it if it is a HAMT. */
  public static DagWalk ofDirectory(Cid root) {
    return new DagWalk(root, DagWalk::isLowerShard);
  }

  public static DagWalk ofAll(Cid root) {
    return new DagWalk(root, (node, link) -> true);
  }

  @Override
  public @Nullable Step next() {
    return pending.peek();
  }

  @Override
  public void visit(byte[] block) {
    Step step = pending.pop();
    DagNode node = DagNode.of(step.block(), block);
    List<Step> children = new ArrayList<>();
    for (Link link : node.links()) {
      if (follows.test(node, link)) {
        boolean isPart = node instanceof DagNode.File || isLowerShard(node, link);
        children.add(new Step(link.cid(), isPart ? step.entity() : link.cid()));
      }
    }
    pending.push(children);
  }

  @Override
  public boolean skipRepeat() {
    pending.pop();
    return true;
  }

  @Override
  public long heldBytes() {
    return pending.heldBytes();
  }

  private static boolean isLowerShard(DagNode node, Link link) {
    return node instanceof DagNode.Shard && link.name().isEmpty();
  }
}
