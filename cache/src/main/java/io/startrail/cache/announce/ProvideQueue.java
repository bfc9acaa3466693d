package io.startrail.cache.announce;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;

/** Announces keys one by one, hottest first. A block that is dropped here is left to the sweep. */
final class ProvideQueue {
  /** The demand of a root that goes first, and need not be held. */
  static final int ROOT = Integer.MAX_VALUE;

  static final long WALK_TIMEOUT = TimeUnit.MINUTES.toNanos(2);

  private static final int CAPACITY = 4096;
  private static final int AT_ONCE = 4;

  /** Beyond {@link #AT_ONCE}, so that a crowd's root does not wait for slow walks to end. */
  private static final int KEPT_FOR_ROOTS = 2;

  private static final int ATTEMPTS = 5;

  private record Ticket(Multihash key, int demand, int attempt, long serial) {}

  private final Context context;
  private final Space space;
  private final Schedule schedule;
  private final Pause pause;
  private final Map<Multihash, Ticket> tickets = new HashMap<>();
  private final NavigableSet<Ticket> hottestFirst =
      new TreeSet<>(
          Comparator.comparingInt(Ticket::demand).reversed().thenComparingLong(Ticket::serial));
  private final Set<Multihash> running = new HashSet<>();
  private long serial;

  ProvideQueue(Context context, Space space, Schedule schedule) {
    this.context = context;
    this.space = space;
    this.schedule = schedule;
    this.pause = new Pause(context);
  }

  void add(Multihash key, int demand) {
    add(new Ticket(key, demand, 1, serial++));
  }

  boolean contains(Multihash key) {
    return tickets.containsKey(key) || running.contains(key);
  }

  boolean isFull() {
    return tickets.size() >= CAPACITY;
  }

  int size() {
    return tickets.size();
  }

  void flush() {
    if (!hasWalkToStart() || pause.isOn() || !pause.checkConnected()) {
      return;
    }
    while (hasWalkToStart()) {
      Ticket ticket = remove(hottestFirst.first());
      Multihash key = ticket.key();
      if ((ticket.demand() == ROOT || space.get(key) != null)
          && !schedule.hasFreshRecord(key)
          && !context.denies(key)) {
        provide(ticket);
      }
    }
  }

  private boolean hasWalkToStart() {
    return !tickets.isEmpty()
        && running.size() < AT_ONCE + (hottestFirst.first().demand() == ROOT ? KEPT_FOR_ROOTS : 0);
  }

  private void add(Ticket ticket) {
    Ticket earlier = tickets.get(ticket.key());
    if (running.contains(ticket.key())
        || (earlier != null && earlier.demand() >= ticket.demand())) {
      return;
    }
    if (earlier != null) {
      remove(earlier);
    }
    tickets.put(ticket.key(), ticket);
    hottestFirst.add(ticket);
    if (tickets.size() > CAPACITY) {
      leaveToSweep(remove(hottestFirst.last()));
    }
  }

  private Ticket remove(Ticket ticket) {
    hottestFirst.remove(ticket);
    tickets.remove(ticket.key());
    return ticket;
  }

  private void leaveToSweep(Ticket ticket) {
    Held held = space.get(ticket.key());
    if (held != null) {
      schedule.include(held);
    }
  }

  private void provide(Ticket ticket) {
    Multihash key = ticket.key();
    running.add(key);
    context.stats.count(Event.ANNOUNCE_WALKS);
    context.loop.call(
        () -> context.host.provide(key),
        WALK_TIMEOUT,
        (unused, failure) -> {
          running.remove(key);
          context.stats.count(failure == null ? Event.PROVIDED : Event.PROVIDE_FAILED);
          if (failure == null) {
            pause.onSuccess();
            schedule.announcedAlone(key);
            return;
          }
          pause.onFailure();
          if (ticket.attempt() < ATTEMPTS) {
            add(new Ticket(key, ticket.demand(), ticket.attempt() + 1, serial++));
          } else {
            leaveToSweep(ticket);
          }
        });
  }
}
