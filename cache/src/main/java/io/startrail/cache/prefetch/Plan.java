package io.startrail.cache.prefetch;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.run.Lru;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Random;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The walk below one root. Its budget bounds the bytes that were fetched and that nobody has asked
 * for yet: a request gives its block's bytes back, which keeps the walk ahead of a long file's
 * readers. Sizes in links can lie, so each block on its way is reckoned at the largest size.
 */
final class Plan {
  /** A block costs at least this, so that the byte budget bounds the number of blocks too. */
  static final int LEAST_COST = 4096;

  static final int SEGMENT = 4;

  private static final int OPEN_STEPS = 8;
  private static final int FRONTIER = 4096;
  private static final int SEEN = 8192;
  private static final int FAILURES_IN_A_ROW = 8;

  /** A block to visit. Its path is its place under each ancestor, and sorts in reading order. */
  @SuppressWarnings("ArrayRecordComponent") // Compared by the frontier's comparator only.
  record Step(Cid cid, int[] path, long expectedBytes, List<PeerId> hints) {}

  final PeerId cause;
  long lastActive;
  private final Random random;
  private final NavigableSet<Step> frontier =
      new TreeSet<>((a, b) -> Arrays.compare(a.path(), b.path()));
  private final Map<Multihash, Step> open = new HashMap<>();
  private final Map<Multihash, Integer> unread = new HashMap<>();
  private final Map<Multihash, Boolean> seen = new Lru<>(SEEN);
  private long budget;
  private int failures;

  Plan(PeerId cause, long budget, Random random, long now) {
    this.cause = cause;
    this.budget = budget;
    this.random = random;
    this.lastActive = now;
  }

  /** Shuffled within segments, so that caches on one file start on different blocks. */
  void expand(int[] parentPath, List<Link> links, List<PeerId> hints) {
    List<Link> order = new ArrayList<>(links);
    for (int from = 0; from < order.size(); from += SEGMENT) {
      Collections.shuffle(order.subList(from, Math.min(from + SEGMENT, order.size())), random);
    }
    for (int i = 0; i < order.size(); i++) {
      Cid cid = order.get(i).cid();
      int[] path = Arrays.copyOf(parentPath, parentPath.length + 1);
      path[parentPath.length] = i;
      long expected = cid.codec() == Cid.RAW ? order.get(i).declaredSize() : 0;
      if (!cid.multihash().isIdentity()) {
        frontier.add(new Step(cid, path, Math.min(expected, Block.MAX_BYTES), hints));
      }
      if (frontier.size() > FRONTIER) {
        frontier.pollLast();
      }
    }
  }

  /** Opens the next step if the budget covers it. */
  @Nullable Step next() {
    while (!frontier.isEmpty() && open.size() < OPEN_STEPS && failures < FAILURES_IN_A_ROW) {
      Step step = frontier.first();
      long needed =
          open.isEmpty()
              ? Math.max(step.expectedBytes(), LEAST_COST)
              : (open.size() + 1L) * Block.MAX_BYTES;
      if (budget < needed) {
        return null;
      }
      frontier.remove(step);
      Multihash key = step.cid().multihash();
      if (!open.containsKey(key) && seen.put(key, true) == null) {
        open.put(key, step);
        return step;
      }
    }
    return null;
  }

  int largestBlock() {
    return (int) Math.min(budget, Block.MAX_BYTES);
  }

  @Nullable Step close(Multihash key) {
    return open.remove(key);
  }

  void arrived(Multihash key, int size, boolean askedFor) {
    failures = 0;
    if (!askedFor) {
      int cost = Math.max(size, LEAST_COST);
      budget -= cost;
      unread.put(key, cost);
    }
  }

  void skipped(boolean failed) {
    budget -= LEAST_COST;
    failures += failed ? 1 : 0;
  }

  /** Puts a step back, to wait until this much of the budget is free. */
  void postpone(Step step, long expectedBytes) {
    seen.remove(step.cid().multihash());
    frontier.add(new Step(step.cid(), step.path(), expectedBytes, step.hints()));
  }

  /** Returns whether this freed any budget. */
  boolean refund(Multihash key) {
    Integer cost = unread.remove(key);
    budget += cost == null ? 0 : cost;
    return cost != null;
  }

  boolean isFinished() {
    return open.isEmpty() && (frontier.isEmpty() || failures >= FAILURES_IN_A_ROW);
  }
}
