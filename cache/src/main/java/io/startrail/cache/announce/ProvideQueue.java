package io.startrail.cache.announce;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.Loop;
import io.startrail.common.Backoff;
import io.startrail.common.Lru;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Announces keys one by one, those in most demand first, each to all of its closest servers. A key
 * that fails is retried with back-off. A block that is dropped here is left to the sweep.
 */
final class ProvideQueue {
  /** Stands for the demand of a site's root or group key, which goes first and need not be held. */
  static final int ROOT = Integer.MAX_VALUE;

  private static final int CAPACITY = 4096;
  private static final int AT_ONCE = 4;

  /** Extra walks for roots only, so that a root does not wait for slow walks to end. */
  private static final int KEPT_FOR_ROOTS = 2;

  /** After so many failures a block is left to the sweep. A root is retried without end. */
  private static final int ATTEMPTS = 5;

  private static final Duration LONGEST_BACKOFF = Duration.ofMinutes(5);
  private static final int ROOTS_REMEMBERED = 1024;
  private static final long BETWEEN_ROOT_CHECKS = Duration.ofSeconds(30).toNanos();

  private record Ticket(Multihash key, int demand, Backoff retries, long serial) {}

  private record Retry(Ticket ticket, long until) {}

  private final Loop loop;
  private final Host host;
  private final LiveDenylist denylist;
  private final Stats stats;
  private final BlockIndex index;
  private final Schedule schedule;
  private final DhtWalks walks;
  private final ProvideOutcomes outcomes;
  private final ExtraCopies extraCopies;
  private final RecordSender sender;
  private final Map<Multihash, Ticket> tickets = new HashMap<>();
  private final NavigableSet<Ticket> hottestFirst =
      new TreeSet<>(
          Comparator.comparingInt(Ticket::demand).reversed().thenComparingLong(Ticket::serial));
  private final Set<Multihash> running = new HashSet<>();
  private final Map<Multihash, Retry> backingOff = new HashMap<>();

  /** For each root, whether it has been noted since the last check. */
  private final Map<Multihash, Boolean> roots = new Lru<>(ROOTS_REMEMBERED);

  private long nextRootCheck;
  private long serial;

  ProvideQueue(
      Loop loop,
      Host host,
      LiveDenylist denylist,
      Stats stats,
      BlockIndex index,
      Dht dht,
      Schedule schedule,
      DhtWalks walks,
      ProvideOutcomes outcomes,
      ExtraCopies extraCopies) {
    this.loop = loop;
    this.host = host;
    this.denylist = denylist;
    this.stats = stats;
    this.index = index;
    this.schedule = schedule;
    this.walks = walks;
    this.outcomes = outcomes;
    this.extraCopies = extraCopies;
    sender =
        new RecordSender(
            loop, host, dht, ClosestServers.K, (AT_ONCE + KEPT_FOR_ROOTS) * ClosestServers.K);
  }

  void add(Multihash key, int demand) {
    add(new Ticket(key, demand, new Backoff(LONGEST_BACKOFF), serial++));
  }

  /**
   * Remembers a root. When its record is due again, {@link ProvideSweep} passes it to this queue,
   * and does not let it wait among the other blocks.
   */
  void noteRoot(Multihash key) {
    roots.put(key, true);
  }

  boolean isRoot(Multihash key) {
    return roots.containsKey(key);
  }

  List<Multihash> roots() {
    return List.copyOf(roots.keySet());
  }

  boolean contains(Multihash key) {
    return tickets.containsKey(key) || running.contains(key) || backingOff.containsKey(key);
  }

  boolean isFull() {
    return tickets.size() >= CAPACITY;
  }

  int size() {
    return tickets.size() + backingOff.size();
  }

  void tick() {
    if (loop.now() >= nextRootCheck) {
      nextRootCheck = loop.now() + BETWEEN_ROOT_CHECKS;
      forgetFormerRoots();
    }
    for (Retry retry : List.copyOf(backingOff.values())) {
      if (loop.now() >= retry.until()) {
        backingOff.remove(retry.ticket().key());
        add(retry.ticket());
      }
    }
  }

  void flush() {
    while (walks.isUp() && hasWalkToStart()) {
      Ticket ticket = remove(hottestFirst.first());
      Multihash key = ticket.key();
      HeldBlock held = index.get(key);
      if ((held == null ? ticket.demand() == ROOT : !held.isWithheld())
          && !schedule.isDueLater(key)
          && !denylist.denies(key)) {
        running.add(key);
        provide(ticket);
      }
    }
    sender.flush();
  }

  /** A site notes its roots at every tick, so any other is an old version's or a removed site's. */
  private void forgetFormerRoots() {
    roots.entrySet().stream()
        .filter(root -> !root.getValue())
        .map(Map.Entry::getKey)
        .toList()
        .forEach(this::forgetRoot);
    roots.replaceAll((root, noted) -> false);
  }

  /** If it is still held and has no record, the sweep announces it as any other block. */
  private void forgetRoot(Multihash key) {
    roots.remove(key);
    Retry retry = backingOff.remove(key);
    Ticket ticket = retry == null ? tickets.get(key) : retry.ticket();
    if (ticket != null) {
      leaveToSweep(remove(ticket));
    }
  }

  private boolean hasWalkToStart() {
    return !tickets.isEmpty()
        && sender.keys() < CAPACITY
        && running.size() < AT_ONCE + (hottestFirst.first().demand() == ROOT ? KEPT_FOR_ROOTS : 0);
  }

  private void add(Ticket ticket) {
    Ticket earlier = tickets.get(ticket.key());
    if (running.contains(ticket.key())
        || backingOff.containsKey(ticket.key())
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
    HeldBlock held = index.get(ticket.key());
    if (held != null) {
      schedule.include(held);
    }
  }

  private void provide(Ticket ticket) {
    if (!walks.areSupported()) {
      leaveToHost(ticket);
      return;
    }
    walks.to(
        ticket.key(),
        found -> {
          if (found != null) {
            sender.provide(ticket.key(), found, announced -> end(ticket, found, announced));
          } else if (walks.areSupported()) {
            end(ticket, null, false);
          } else {
            leaveToHost(ticket);
          }
        });
  }

  /** A host that does not show its servers is taken at its word. */
  private void leaveToHost(Ticket ticket) {
    stats.count(Event.ANNOUNCE_WALKS);
    loop.call(
        () -> host.provide(ticket.key()),
        DhtWalks.TIMEOUT,
        (unused, failure) -> {
          if (failure != null) {
            walks.onDown();
          }
          end(ticket, null, failure == null);
        });
  }

  private void end(Ticket ticket, @Nullable ClosestServers servers, boolean announced) {
    Multihash key = ticket.key();
    running.remove(key);
    if (announced) {
      schedule.announcedAlone(key);
      outcomes.onAnnounced(servers);
      if (servers != null) {
        extraCopies.onAnnounced(key, servers);
      }
      return;
    }
    outcomes.onFailed(servers);
    long until = loop.now() + ticket.retries().fail();
    if (backingOff.size() < CAPACITY && (isRoot(key) || ticket.retries().failures() < ATTEMPTS)) {
      backingOff.put(key, new Retry(ticket, until));
    } else {
      leaveToSweep(ticket);
    }
  }
}
