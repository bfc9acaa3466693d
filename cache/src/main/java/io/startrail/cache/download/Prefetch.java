package io.startrail.cache.download;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.admit.Order;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.Placement;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Options;
import io.startrail.cache.store.Store;
import io.startrail.dag.ImpliedBlocks;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Fetches the blocks that one popular block links to, before anybody asks for them.
 *
 * <p>It follows the links breadth first, and pays for each block from a budget of bytes. A link
 * states a size, which is charged when the block is ordered and corrected when it arrives. For
 * example, with 1 MB left, a link that claims 256 kB is followed. If 2 MB come instead, the block
 * is discarded and the prefetch ends.
 */
final class Prefetch {
  /** A block costs at least this, so that the byte budget bounds the number of blocks too. */
  private static final int LEAST_COST = 4096;

  /**
   * As many blocks as a reader asks for at once. For a block that is not being fetched it hears
   * DONT_HAVE, and goes to the origin.
   */
  private static final int OPEN_BLOCKS = 32;

  private static final int FAILURES_IN_A_ROW = 8;

  /** A link that is queued, or whose block is being fetched. */
  private final class PendingLink implements Outcome.Listener {
    final Placement placement;
    final long size;
    final int depth;

    PendingLink(Placement placement, long size, int depth) {
      this.placement = placement;
      this.size = size;
      this.depth = depth;
    }

    /**
     * A link's size covers everything below it. One above the largest block size must therefore
     * lead to an inner node, which is itself small.
     */
    long cost() {
      return size > Block.MAX_BYTES ? LEAST_COST : Math.max(size, LEAST_COST);
    }

    @Override
    public boolean take(int realSize) {
      budget -= Math.max(realSize, LEAST_COST) - cost();
      return budget >= 0;
    }

    @Override
    public void onOutcome(Outcome outcome) {
      onEnd(this, outcome.event(), outcome.data());
    }
  }

  final Placement top;
  private final Loop loop;
  private final LiveSettings settings;
  private final Store store;
  private final Downloads downloads;
  private final PeerId cause;
  private final Deque<PendingLink> queue = new ArrayDeque<>();
  private final Set<PendingLink> open = new HashSet<>();
  private final int mostQueued;
  private long budget;
  private long pausedUntil;
  private int failures;

  Prefetch(
      Loop loop,
      LiveSettings settings,
      Store store,
      Downloads downloads,
      Placement top,
      PeerId cause,
      long budget,
      int mostQueued) {
    this.loop = loop;
    this.settings = settings;
    this.store = store;
    this.downloads = downloads;
    this.top = top;
    this.cause = cause;
    this.budget = budget;
    this.mostQueued = mostQueued;
  }

  boolean isFinished() {
    return open.isEmpty() && (queue.isEmpty() || budget < queue.element().cost());
  }

  /**
   * Queues a block's links: a file's in reading order, and a directory's smallest entries first.
   */
  void expand(Placement parent, int depth, List<Link> links) {
    links.stream()
        .distinct()
        .filter(link -> ImpliedBlocks.bytesOf(link.cid().multihash()) == null)
        .sorted(Comparator.comparingLong(link -> link.name().isEmpty() ? 0 : link.size()))
        .limit(
            Math.min(
                settings.get(Options.PREFETCH_FAN_OUT), Math.max(0, mostQueued - queue.size())))
        .forEach(
            link -> queue.add(new PendingLink(Prefetches.below(parent, link), link.size(), depth)));
  }

  /** Orders queued links, as far as the budget and the limit on open blocks allow. */
  void advance() {
    while (!queue.isEmpty()
        && budget >= queue.element().cost()
        && open.size() < OPEN_BLOCKS
        && loop.now() >= pausedUntil
        && !store.isBusyReading()) {
      PendingLink pending = queue.remove();
      budget -= pending.cost();
      open.add(pending);
      visit(pending);
    }
  }

  /**
   * Withdraws this prefetch's orders. A block that a reader has also asked for is still fetched.
   */
  void stop() {
    queue.clear();
    List<PendingLink> withdrawn = List.copyOf(open);
    open.clear();
    withdrawn.forEach(pending -> downloads.withdraw(pending, pending.placement.key()));
  }

  private void visit(PendingLink pending) {
    HeldBlock held = store.find(pending.placement.key());
    if (held == null) {
      Event refusal =
          downloads.order(
              new Order(pending.placement, true, Order.Reason.PREFETCH, cause, 0, List.of()),
              pending);
      if (refusal != null) {
        onEnd(pending, refusal, null);
      }
      return;
    }
    store.link(pending.placement);
    pending.take(held.size());
    if (Links.areImpossibleIn(pending.placement.cid()) || pending.size == held.size()) {
      onEnd(pending, Event.FETCH_STORED, null);
    } else {
      store.read(held.key(), data -> loop.post(() -> onEnd(pending, Event.FETCH_STORED, data)));
    }
  }

  private void onEnd(PendingLink pending, Event event, byte @Nullable [] data) {
    if (!open.remove(pending)) {
      return;
    }
    switch (event) {
      case FETCH_STORED -> {
        failures = 0;
        if (data != null && pending.depth < settings.get(Options.PREFETCH_DEPTH)) {
          expand(pending.placement, pending.depth + 1, Links.of(pending.placement.cid(), data));
        }
      }
      case SKIPPED_PEER_LIMIT, SKIPPED_DISK, DROPPED_FETCH -> {
        budget += pending.cost();
        queue.addFirst(pending);
        pausedUntil = loop.now() + Timings.RECONSIDER;
      }
      case SKIPPED_HOST_HAS, SKIPPED_DENIED -> {}
      default -> {
        if (event == Event.FETCH_NO_ROOM || ++failures >= FAILURES_IN_A_ROW) {
          stop();
        }
      }
    }
  }
}
