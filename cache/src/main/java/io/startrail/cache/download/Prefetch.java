package io.startrail.cache.download;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.admit.Order;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Options;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Placement;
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

/** The walk below one popular block. It orders what nobody has asked for yet, within a budget. */
final class Prefetch {
  /** A block costs at least this, so that the byte budget bounds the number of blocks too. */
  private static final int LEAST_COST = 4096;

  /** As far as a reader asks ahead. It hears DONT_HAVE for the rest, and takes that elsewhere. */
  private static final int OPEN_BLOCKS = 32;

  private static final int FAILURES_IN_A_ROW = 8;

  /** A link to follow. Its size is only a claim, so the block is charged again when it comes. */
  private final class Step implements Outcome.Listener {
    final Placement placement;
    final long size;
    final int depth;

    Step(Placement placement, long size, int depth) {
      this.placement = placement;
      this.size = size;
      this.depth = depth;
    }

    /** A size includes all below the link, so a large one is that of a small inner block. */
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
  private final Deque<Step> queue = new ArrayDeque<>();
  private final Set<Step> open = new HashSet<>();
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

  /** A file's parts come in reading order, and a directory's smallest entries first. */
  void expand(Placement parent, int depth, List<Link> links) {
    links.stream()
        .distinct()
        .filter(link -> ImpliedBlocks.bytesOf(link.cid().multihash()) == null)
        .sorted(Comparator.comparingLong(link -> link.name().isEmpty() ? 0 : link.size()))
        .limit(
            Math.min(
                settings.get(Options.PREFETCH_FAN_OUT), Math.max(0, mostQueued - queue.size())))
        .forEach(link -> queue.add(new Step(Prefetches.below(parent, link), link.size(), depth)));
  }

  void advance() {
    while (!queue.isEmpty()
        && budget >= queue.element().cost()
        && open.size() < OPEN_BLOCKS
        && loop.now() >= pausedUntil
        && !store.isBusyReading()) {
      Step step = queue.remove();
      budget -= step.cost();
      open.add(step);
      visit(step);
    }
  }

  /** Blocks that a reader has come to wait for go on. */
  void stop() {
    queue.clear();
    List<Step> withdrawn = List.copyOf(open);
    open.clear();
    withdrawn.forEach(step -> downloads.withdraw(step, step.placement.key()));
  }

  private void visit(Step step) {
    Held held = store.find(step.placement.key());
    if (held == null) {
      Event refusal =
          downloads.order(
              new Order(step.placement, true, Order.Reason.PREFETCH, cause, 0, List.of()), step);
      if (refusal != null) {
        onEnd(step, refusal, null);
      }
      return;
    }
    store.link(step.placement);
    step.take(held.size());
    if (Links.areImpossibleIn(step.placement.cid()) || step.size == held.size()) {
      onEnd(step, Event.FETCH_STORED, null);
    } else {
      store.read(held.key(), data -> loop.post(() -> onEnd(step, Event.FETCH_STORED, data)));
    }
  }

  private void onEnd(Step step, Event event, byte @Nullable [] data) {
    if (!open.remove(step)) {
      return;
    }
    switch (event) {
      case FETCH_STORED -> {
        failures = 0;
        if (data != null && step.depth < settings.get(Options.PREFETCH_DEPTH)) {
          expand(step.placement, step.depth + 1, Links.of(step.placement.cid(), data));
        }
      }
      case SKIPPED_PEER_LIMIT, SKIPPED_DISK, DROPPED_FETCH -> {
        budget += step.cost();
        queue.addFirst(step);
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
