package io.startrail.cache.site;

import io.startrail.dag.Link;
import io.startrail.dag.Node;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The links that a walk has yet to follow. Depth first, which keeps them few. */
final class Frontier {
  /** Past this the walk opens few blocks at a time, so that mostly the DAG's depth adds to it. */
  private static final int CROWDED = 16_384;

  private static final int MOST_WAITING = 131_072;

  private final Deque<Queue<Step>> levels = new ArrayDeque<>();
  private final KeySet seen;
  private final long mostBlocks;
  private final Predicate<Step> allowed;
  private int waiting;
  private boolean cutShort;

  Frontier(Step root, KeySet seen, long mostBlocks, Predicate<Step> allowed) {
    this.seen = seen;
    this.mostBlocks = mostBlocks;
    this.allowed = allowed;
    Queue<Step> level = new ArrayDeque<>();
    offer(root, level);
    push(level);
  }

  void addLinks(Step parent, Node node) {
    long fileSize = node instanceof Node.File file ? Math.max(0, file.size()) : -1;
    Queue<Step> level = new ArrayDeque<>();
    for (Link link : node.links()) {
      if (parent.leadsThrough(node, link)) {
        offer(parent.child(link, fileSize), level);
      }
    }
    push(level);
  }

  @Nullable Step poll() {
    Queue<Step> level = levels.peek();
    if (level == null) {
      return null;
    }
    if (level.size() == 1) {
      levels.pop();
    }
    waiting--;
    return level.remove();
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

  private void offer(Step step, Queue<Step> level) {
    if (waiting >= MOST_WAITING || seen.size() >= mostBlocks) {
      cutShort = true;
    } else if (allowed.test(step) && seen.add(step.cid())) {
      level.add(step);
      waiting++;
    }
  }

  private void push(Queue<Step> level) {
    if (!level.isEmpty()) {
      levels.push(level);
    }
  }
}
