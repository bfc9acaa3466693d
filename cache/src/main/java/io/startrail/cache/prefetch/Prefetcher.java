package io.startrail.cache.prefetch;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.fetch.Fetcher;
import io.startrail.cache.fetch.Order;
import io.startrail.cache.fetch.Outcome;
import io.startrail.cache.prefetch.Plan.Step;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.ExpiringSet;
import io.startrail.cache.settings.Options;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.Store;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Starts a {@link Plan} below each popular block that has links, and carries out its steps. */
public final class Prefetcher {
  private static final int PLANS = 16;

  /** As far as a reader asks ahead. It hears DONT_HAVE for the rest, and takes that elsewhere. */
  private static final int OPEN_PER_PLAN = 32;

  private static final int OPEN_STEPS = 64;
  private static final int ROOTS_REMEMBERED = 16_384;
  private static final long IDLE = TimeUnit.MINUTES.toNanos(5);
  private static final int[] ROOT = {};

  private final Context context;
  private final Store store;
  private final Space space;
  private final Fetcher fetcher;
  private final Random random;
  private final List<Plan> plans = new ArrayList<>();
  private final ExpiringSet<Multihash> roots = new ExpiringSet<>(ROOTS_REMEMBERED, IDLE);
  private boolean news;

  public Prefetcher(Context context, Store store, Space space, Fetcher fetcher, Random random) {
    this.context = context;
    this.store = store;
    this.space = space;
    this.fetcher = fetcher;
    this.random = random;
  }

  /** A peer that is no cache has asked for a block that is held. */
  public void onHit(Multihash key, @Nullable Cid cid, PeerId peer, int demand) {
    for (Plan plan : plans) {
      if (plan.refund(key)) {
        plan.lastActive = context.now();
        news = true;
      }
    }
    if (!store.isBusyReading() && becomesRoot(key, cid, demand)) {
      store.read(key, data -> plan(cid, data, peer, List.of()));
    }
  }

  public void onOutcome(Outcome outcome) {
    Order order = outcome.order();
    byte[] data = outcome.data();
    for (Plan plan : plans) {
      Step step = plan.close(order.key());
      if (step != null && data != null) {
        visited(plan, step, data.length, data, outcome.holders());
      } else if (step != null) {
        missed(plan, step, outcome.event());
      }
    }
    int demand = Math.max(order.demand(), space.demand(order.key(), context.now()));
    if (data != null && !order.isPrefetch() && becomesRoot(order.key(), order.cid(), demand)) {
      plan(order.cid(), data, order.cause(), outcome.holders());
    }
  }

  public void standDown() {
    dropIf(plan -> true);
  }

  public void tick() {
    roots.expire(context.now());
    dropIf(plan -> context.now() - plan.lastActive > IDLE);
    news = true;
  }

  public void flush() {
    if (news) {
      news = false;
      List.copyOf(plans).forEach(this::advance);
      plans.removeIf(Plan::isFinished);
    }
  }

  private void dropIf(Predicate<Plan> unwanted) {
    plans.stream().filter(unwanted).forEach(Plan::abandon);
    plans.removeIf(unwanted);
  }

  private boolean becomesRoot(Multihash key, @Nullable Cid cid, int demand) {
    if (!context.get(Options.PREFETCH)
        || demand < context.get(Options.THRESHOLD)
        || Links.areImpossibleIn(cid)
        || roots.contains(key)) {
      return false;
    }
    roots.add(key, context.now());
    return true;
  }

  private void plan(@Nullable Cid cid, byte @Nullable [] data, PeerId cause, List<PeerId> hints) {
    List<Link> links = linksOf(cid, data);
    if (links.isEmpty()) {
      return;
    }
    if (plans.size() == PLANS) {
      dropIf(Collections.min(plans, Comparator.comparingLong(plan -> plan.lastActive))::equals);
    }
    // One root may not fill a small cache with guesses.
    long budget =
        Math.min(context.get(Options.PREFETCH_BYTES), context.get(Options.STORAGE_MAX) / 2);
    Plan plan = new Plan(cause, budget, random, context.now());
    plan.expand(ROOT, links, hints);
    plans.add(plan);
    news = true;
  }

  private void advance(Plan plan) {
    int mostOpen = Math.min(OPEN_PER_PLAN, OPEN_STEPS / plans.size());
    for (Step step = plan.next(mostOpen); step != null; step = plan.next(mostOpen)) {
      Held held = store.find(step.cid().multihash());
      if (held != null) {
        visitHeld(plan, step, held);
        continue;
      }
      Event refusal = fetcher.order(Order.prefetched(step.cid(), plan.cause, step.hints(), plan));
      if (refusal != null) {
        plan.close(step.cid().multihash());
        if (isPassing(refusal)) {
          plan.postpone(step, step.expectedBytes());
          return;
        }
        missed(plan, step, refusal);
      }
    }
  }

  private void visitHeld(Plan plan, Step step, Held held) {
    if (Links.areImpossibleIn(step.cid())) {
      plan.close(held.key());
      visited(plan, step, held.size(), null, step.hints());
      return;
    }
    store.read(
        held.key(),
        data -> {
          plan.close(held.key());
          visited(plan, step, held.size(), data, step.hints());
        });
  }

  private void visited(Plan plan, Step step, int size, byte @Nullable [] data, List<PeerId> hints) {
    Multihash key = step.cid().multihash();
    plan.arrived(key, size, space.demand(key, context.now()) > 0);
    plan.lastActive = context.now();
    if (step.path().length < context.get(Options.PREFETCH_DEPTH)) {
      plan.expand(step.path(), linksOf(step.cid(), data), hints);
    }
    news = true;
  }

  private void missed(Plan plan, Step step, Event why) {
    if (why != Event.FETCH_NO_ROOM || !plan.postponesForSize(step)) {
      plan.skipped(why != Event.SKIPPED_HOST_HAS && why != Event.SKIPPED_DENIED);
    }
    news = true;
  }

  private static boolean isPassing(Event refusal) {
    return refusal == Event.SKIPPED_PEER_LIMIT
        || refusal == Event.SKIPPED_DISK
        || refusal == Event.DROPPED_FETCH;
  }

  private List<Link> linksOf(@Nullable Cid cid, byte @Nullable [] data) {
    return data == null ? List.of() : Links.of(cid, data, context.get(Options.PREFETCH_FAN_OUT));
  }
}
