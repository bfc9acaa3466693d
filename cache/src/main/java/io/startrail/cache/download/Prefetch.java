package io.startrail.cache.download;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.admit.Order;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Lru;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Options;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Placement;
import io.startrail.cache.store.Store;
import io.startrail.cache.wants.FileLinks;
import io.startrail.dag.ImpliedBlocks;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The walk below one popular block, which orders what nobody has asked for yet, in reading order.
 * Its budget bounds those bytes. In a file that exceeds it, a request gives its block's bytes back,
 * which keeps the walk ahead of the readers.
 */
final class Prefetch {
  /** A block costs at least this, so that the byte budget bounds the number of blocks too. */
  private static final int LEAST_COST = 4096;

  /** As far as a reader asks ahead. It hears DONT_HAVE for the rest, and takes that elsewhere. */
  private static final int OPEN_BLOCKS = 32;

  private static final int VISITS_PER_TURN = 256;
  private static final int REMEMBERED = 4096;
  private static final int FAILURES_IN_A_ROW = 8;

  /** A link to follow. Its path is its place under each ancestor, and sorts in reading order. */
  private final class Step implements Outcome.Listener {
    final Placement placement;
    final long claimedBytes;
    final int[] path;
    long cost;

    Step(Placement placement, long claimedBytes, int[] path) {
      this.placement = placement;
      this.claimedBytes = claimedBytes;
      this.path = path;
      // A link's size includes all below it, so a large one is to a small inner block.
      boolean inner = claimedBytes > Block.MAX_BYTES && !Links.areImpossibleIn(placement.cid());
      this.cost =
          inner ? LEAST_COST : Math.max(LEAST_COST, Math.min(claimedBytes, Block.MAX_BYTES));
    }

    Multihash key() {
      return placement.cid().multihash();
    }

    @Override
    public boolean take(int size) {
      long more = Math.max(size, LEAST_COST) - cost;
      if (more > budget) {
        return false;
      }
      budget -= more;
      cost += more;
      return true;
    }

    @Override
    public void onOutcome(Outcome outcome) {
      onEnd(this, outcome.event(), outcome.order().isUrgent(), outcome.data());
    }
  }

  private final Resources resources;
  private final Context context;
  private final Downloads downloads;
  private final Placement top;
  private final PeerId cause;
  private final boolean isWhole;
  private final IntSupplier mostLinks;
  private final NavigableSet<Step> queue = new TreeSet<>((a, b) -> Arrays.compare(a.path, b.path));
  private final Set<Step> open = new HashSet<>();
  private final Map<Multihash, Boolean> seen = new Lru<>(REMEMBERED);
  private final Map<Multihash, Long> unread = new Lru<>(REMEMBERED);
  private long budget;
  private long pausedUntil;
  private long activeAt;
  private int failures;

  Prefetch(
      Resources resources,
      Downloads downloads,
      Placement top,
      PeerId cause,
      long budget,
      boolean isWhole,
      IntSupplier mostLinks) {
    this.resources = resources;
    this.context = resources.context();
    this.downloads = downloads;
    this.top = top;
    this.cause = cause;
    this.budget = budget;
    this.isWhole = isWhole;
    this.mostLinks = mostLinks;
    this.activeAt = context.now();
  }

  Placement top() {
    return top;
  }

  /** Whether it is to complete all that lies below its block. */
  boolean isWhole() {
    return isWhole;
  }

  long activeAt() {
    return activeAt;
  }

  int queuedLinks() {
    return queue.size();
  }

  boolean isFinished() {
    return open.isEmpty() && queue.isEmpty();
  }

  /** A directory's smallest entries come first, so that a budget holds the most pages. */
  void expand(Placement parent, int[] parentPath, List<Link> links) {
    List<Link> chosen =
        links.stream()
            .filter(link -> ImpliedBlocks.bytesOf(link.cid().multihash()) == null)
            .sorted(Comparator.comparingLong(link -> link.name().isEmpty() ? 0 : link.size()))
            .limit(context.get(Options.PREFETCH_FAN_OUT))
            .toList();
    int most = mostLinks.getAsInt();
    for (int i = 0; i < chosen.size(); i++) {
      int[] path = Arrays.copyOf(parentPath, parentPath.length + 1);
      path[parentPath.length] = i;
      queue.add(new Step(FileLinks.below(parent, chosen.get(i)), chosen.get(i).size(), path));
      if (queue.size() > most) {
        queue.pollLast();
      }
    }
  }

  void advance() {
    for (int visits = 0; visits < VISITS_PER_TURN; visits++) {
      if (queue.isEmpty()
          || open.size() >= OPEN_BLOCKS
          || budget < queue.first().cost
          || context.now() < pausedUntil
          || resources.store().isBusyReading()) {
        return;
      }
      Step step = queue.first();
      queue.remove(step);
      if (seen.put(step.key(), true) == null) {
        visit(step);
      }
    }
    context.loop.tickBy(context.now());
  }

  void onRequest(Multihash key) {
    Long cost = unread.remove(key);
    if (cost != null) {
      budget += cost;
      activeAt = context.now();
    }
  }

  /** Blocks that a reader has come to wait for go on. */
  void stop() {
    queue.clear();
    List<Step> withdrawn = List.copyOf(open);
    open.clear();
    withdrawn.forEach(step -> downloads.withdraw(step, step.key()));
  }

  private void visit(Step step) {
    Store store = resources.store();
    budget -= step.cost;
    open.add(step);
    Held held = store.find(step.key());
    if (held == null) {
      Event refusal = downloads.order(Order.of(step.placement, Order.Reason.PREFETCH, cause), step);
      if (refusal != null) {
        onEnd(step, refusal, false, null);
      }
      return;
    }
    store.link(step.placement);
    boolean wasRead = !held.unreadPrefetch();
    if (Links.areImpossibleIn(step.placement.cid()) || step.claimedBytes == held.size()) {
      onEnd(step, Event.FETCH_STORED, wasRead, null);
    } else {
      store.read(step.key(), data -> onEnd(step, Event.FETCH_STORED, wasRead, data));
    }
  }

  private void onEnd(Step step, Event event, boolean wasAskedFor, byte @Nullable [] data) {
    if (!open.remove(step)) {
      return;
    }
    switch (event) {
      case FETCH_STORED -> {
        failures = 0;
        activeAt = context.now();
        if (wasAskedFor) {
          budget += step.cost;
        } else if (!isWhole) {
          unread.put(step.key(), step.cost);
        }
        if (data != null && step.path.length < context.get(Options.PREFETCH_DEPTH)) {
          expand(step.placement, step.path, Links.of(step.placement.cid(), data));
        }
      }
      case SKIPPED_PEER_LIMIT, SKIPPED_DISK, DROPPED_FETCH -> {
        budget += step.cost;
        seen.remove(step.key());
        queue.add(step);
        pausedUntil = context.now() + Timings.RECONSIDER;
      }
      case FETCH_NO_ROOM -> stop();
      case SKIPPED_HOST_HAS, SKIPPED_DENIED -> budget += step.cost - LEAST_COST;
      default -> {
        budget += step.cost - LEAST_COST;
        if (++failures >= FAILURES_IN_A_ROW) {
          stop();
        }
      }
    }
  }
}
