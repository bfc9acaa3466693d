package io.startrail.cache.prefetch;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.fetch.Purse;
import io.startrail.cache.run.Lru;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The walk below one root. Its budget bounds the bytes that were fetched and that nobody has asked
 * for yet: a request gives its block's bytes back, which keeps the walk ahead of a long file's
 * readers. A step is opened on the size in its link, but that can lie, so each download under way
 * is reckoned at the largest size.
 */
final class Plan implements Purse {
  /** A block costs at least this, so that the byte budget bounds the number of blocks too. */
  static final int LEAST_COST = 4096;

  private static final int SEGMENT_LINKS = 8;
  private static final long SEGMENT_BYTES = 4 << 20;
  private static final int FRONTIER = 4096;
  private static final int SEEN = 8192;
  private static final int FAILURES_IN_A_ROW = 8;

  /** A block to visit. Its path is its place under each ancestor, and sorts in reading order. */
  @SuppressWarnings("ArrayRecordComponent") // Compared by the frontier's comparator only.
  record Step(Cid cid, int[] path, long expectedBytes, List<PeerId> hints) {
    long cost() {
      return Math.max(expectedBytes, LEAST_COST);
    }
  }

  final PeerId cause;
  long lastActive;
  private final Random random;
  private final NavigableSet<Step> frontier =
      new TreeSet<>((a, b) -> Arrays.compare(a.path(), b.path()));
  private final Map<Multihash, Step> open = new HashMap<>();
  private final Map<Multihash, Integer> unread = new HashMap<>();
  private final Map<Multihash, Boolean> seen = new Lru<>(SEEN);
  private final Set<Multihash> granted = new HashSet<>();
  private long budget;

  /** What the open steps are expected to cost. */
  private long promised;

  /** A block was larger than the rest of the budget, which could not cover the largest since. */
  private boolean overrun;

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
    for (int from = 0; from < order.size(); ) {
      int to = endOfSegment(order, from);
      Collections.shuffle(order.subList(from, to), random);
      from = to;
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

  /** A much larger link starts a new segment, which keeps a directory's small entries first. */
  private static int endOfSegment(List<Link> links, int from) {
    long size = Math.max(links.get(from).declaredSize(), LEAST_COST);
    long most = Math.min(SEGMENT_LINKS, SEGMENT_BYTES / size);
    int to = from + 1;
    while (to < links.size() && to - from < most && links.get(to).declaredSize() / 2 <= size) {
      to++;
    }
    return to;
  }

  /** Opens the next step if the budget covers it. */
  @Nullable Step next(int mostOpen) {
    while (!frontier.isEmpty() && open.size() < mostOpen && failures < FAILURES_IN_A_ROW) {
      Step step = frontier.first();
      if (budget < promised + step.cost()) {
        return null;
      }
      frontier.remove(step);
      Multihash key = step.cid().multihash();
      if (!open.containsKey(key) && seen.put(key, true) == null) {
        open.put(key, step);
        promised += step.cost();
        return step;
      }
    }
    return null;
  }

  @Override
  public int grant(Multihash key) {
    Step step = open.get(key);
    if (step == null) {
      return EMPTY;
    }
    if (!granted.contains(key)) {
      if (!granted.isEmpty() && budget < (granted.size() + 1L) * Block.MAX_BYTES) {
        return LATER;
      }
      if (overrun || budget < step.cost()) {
        return EMPTY;
      }
      granted.add(key);
    }
    return (int) Math.min(budget, Block.MAX_BYTES);
  }

  /** Nobody will close its steps any more, so those that have no grant get none. */
  void abandon() {
    open.keySet().retainAll(granted);
  }

  @Nullable Step close(Multihash key) {
    Step step = open.remove(key);
    granted.remove(key);
    promised -= step == null ? 0 : step.cost();
    return step;
  }

  /** Whether a block that found no room may have been too large for the budget. It waits, if so. */
  boolean postponesForSize(Step step) {
    if (budget >= Block.MAX_BYTES) {
      return false;
    }
    overrun = true;
    postpone(step, Block.MAX_BYTES);
    return true;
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
    overrun &= budget < Block.MAX_BYTES;
    return cost != null;
  }

  boolean isFinished() {
    return open.isEmpty() && (frontier.isEmpty() || failures >= FAILURES_IN_A_ROW);
  }
}
