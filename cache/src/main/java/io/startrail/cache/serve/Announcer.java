package io.startrail.cache.serve;

import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;

/**
 * Provides cached blocks on the DHT, hottest first. The queue is short and a sweep of the index
 * refills it, which covers overflow, failures, restarts and the republishing of old records alike.
 */
public final class Announcer {
  private static final int QUEUE = 4096;
  private static final int CONCURRENT = 4;
  private static final int SWEPT_PER_TICK = 8192;
  private static final long REPUBLISH = TimeUnit.HOURS.toNanos(22);
  private static final long TIMEOUT = TimeUnit.MINUTES.toNanos(2);
  private static final long SWEEP_INTERVAL = TimeUnit.SECONDS.toNanos(5);
  private static final long SHORTEST_PAUSE = TimeUnit.SECONDS.toNanos(1);
  private static final long LONGEST_PAUSE = TimeUnit.SECONDS.toNanos(30);

  private record Ticket(Held held, int demand, long serial) {}

  private final Context context;
  private final Space space;
  private final Map<Held, Ticket> tickets = new HashMap<>();
  private final NavigableSet<Ticket> hottestFirst =
      new TreeSet<>(
          Comparator.comparingInt(Ticket::demand).reversed().thenComparingLong(Ticket::serial));
  private Iterator<Held> sweep = Collections.emptyIterator();
  private long nextSweep;
  private long serial;
  private int running;
  private long pause;
  private long pausedUntil;

  public Announcer(Context context, Space space) {
    this.context = context;
    this.space = space;
  }

  /** Queues the block, or moves it up, if its record is missing or old. */
  public void offer(Held held) {
    if (held.provideDue() > context.now()) {
      return;
    }
    Ticket ticket = new Ticket(held, space.demand(held.key(), context.now()), serial++);
    Ticket earlier = tickets.get(held);
    if (earlier != null) {
      if (earlier.demand() >= ticket.demand()) {
        return;
      }
      hottestFirst.remove(earlier);
    }
    tickets.put(held, ticket);
    hottestFirst.add(ticket);
    if (tickets.size() > QUEUE) {
      take(hottestFirst.last());
    }
  }

  /** Readers find a prefetched block through its root, and a DHT walk for each leaf is dear. */
  public void defer(Held held) {
    held.provideDue(context.now() + REPUBLISH);
  }

  public int queued() {
    return tickets.size();
  }

  public void tick() {
    if (!sweep.hasNext() && context.now() >= nextSweep) {
      sweep = space.iterator();
      nextSweep = context.now() + SWEEP_INTERVAL;
    }
    for (int i = 0; i < SWEPT_PER_TICK && sweep.hasNext() && tickets.size() < QUEUE; i++) {
      Held held = sweep.next();
      if (held.ready() && !held.unreadPrefetch()) {
        offer(held);
      }
    }
  }

  public void flush() {
    if (running >= CONCURRENT || tickets.isEmpty() || context.now() < pausedUntil) {
      return;
    }
    if (context.host.connectedPeers().isEmpty()) {
      pausedUntil = context.now() + SHORTEST_PAUSE;
      return;
    }
    while (running < CONCURRENT && !tickets.isEmpty()) {
      Held held = take(hottestFirst.first());
      if (held.equals(space.get(held.key())) && !context.denies(held.key())) {
        provide(held);
      }
    }
  }

  private Held take(Ticket ticket) {
    hottestFirst.remove(ticket);
    tickets.remove(ticket.held());
    return ticket.held();
  }

  private void provide(Held held) {
    running++;
    held.provideDue(context.now() + REPUBLISH);
    context.loop.call(
        () -> context.host.provide(held.key()),
        TIMEOUT,
        (unused, failure) -> {
          running--;
          context.stats.count(failure == null ? Event.PROVIDED : Event.PROVIDE_FAILED);
          if (failure == null) {
            pause = 0;
            return;
          }
          if (context.now() >= pausedUntil) {
            pause = Math.max(SHORTEST_PAUSE, Math.min(2 * pause, LONGEST_PAUSE));
            pausedUntil = context.now() + pause;
          }
          held.provideDue(pausedUntil);
        });
  }
}
