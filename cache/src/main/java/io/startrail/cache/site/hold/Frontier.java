package io.startrail.cache.site.hold;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.SeenBlocks;
import io.startrail.dag.DagNode;
import io.startrail.dag.Link;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The blocks that a walk has yet to visit. It gives the deepest first, which keeps them few. */
final class Frontier {
  /** Past this the walk reads few blocks at a time, as each may add many more links. */
  private static final int CROWDED = 16_384;

  private static final int MOST_WAITING = 131_072;

  /** The unvisited links of each block on the way down, the deepest on top. */
  private final Deque<Queue<LinkedBlock>> levels = new ArrayDeque<>();

  private final SeenBlocks seen;
  private final SeenBlocks denied;
  private final long mostBlocks;
  private final Predicate<LinkedBlock> allowed;
  private int waiting;
  private boolean cutShort;

  Frontier(LinkedBlock root, long seed, long mostBlocks, Predicate<LinkedBlock> allowed) {
    seen = new SeenBlocks(seed);
    denied = new SeenBlocks(seed);
    this.mostBlocks = mostBlocks;
    this.allowed = allowed;
    Queue<LinkedBlock> level = new ArrayDeque<>();
    offer(root, level);
    push(level);
  }

  void addLinks(LinkedBlock parent, DagNode node) {
    long fileSize = node instanceof DagNode.File file ? Math.max(0, file.size()) : -1;
    Queue<LinkedBlock> level = new ArrayDeque<>();
    for (Link link : node.links()) {
      if (parent.follows(node, link)) {
        offer(parent.child(link, fileSize), level);
      }
    }
    push(level);
  }

  @Nullable LinkedBlock poll() {
    Queue<LinkedBlock> level = levels.peek();
    if (level == null) {
      return null;
    }
    if (level.size() == 1) {
      levels.pop();
    }
    waiting--;
    return level.remove();
  }

  boolean hasSeen(Multihash key) {
    return seen.contains(key);
  }

  /** The blocks that were not allowed, without what lies below them. */
  SeenBlocks denied() {
    return denied;
  }

  boolean isEmpty() {
    return waiting == 0;
  }

  boolean isCrowded() {
    return waiting > CROWDED;
  }

  /** Whether links were left out to stay within the bounds. */
  boolean isCutShort() {
    return cutShort;
  }

  private void offer(LinkedBlock block, Queue<LinkedBlock> level) {
    if (waiting >= MOST_WAITING || seen.size() >= mostBlocks) {
      cutShort = true;
    } else if (!allowed.test(block)) {
      if (denied.size() < mostBlocks) {
        denied.add(block.cid());
      }
    } else if (seen.add(block.cid())) {
      level.add(block);
      waiting++;
    }
  }

  private void push(Queue<LinkedBlock> level) {
    if (!level.isEmpty()) {
      levels.push(level);
    }
  }
}
