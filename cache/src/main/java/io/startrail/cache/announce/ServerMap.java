package io.startrail.cache.announce;

import io.startrail.cache.run.Loop;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What recent walks have shown of one DHT: its live servers, and the ranges of the key space in
 * which all are known. A walk finds the servers closest to its key, so it also shows that there are
 * no others in between. A key with only such ranges around it needs no walk of its own.
 */
final class ServerMap {
  /**
   * A walk is trusted to have missed no live server that is closer than its 12th. Replies name 20
   * servers, dead ones included, so among its last few there may be gaps.
   */
  private static final int TRUSTED = 12;

  /**
   * So many of a key's closest servers must be certain. The next ones are nearly always known too,
   * and to be sure of them would take twice the walks.
   */
  private static final int CERTAIN = 9;

  private static final long LIFETIME = TimeUnit.MINUTES.toNanos(10);
  private static final int MOST_SERVERS = 1024;

  /**
   * The prefix length, in bits, at which the search for a key's closest servers starts before it
   * widens. No real DHT has 20 servers that share so many bits.
   */
  private static final int LONGEST_PREFIX = 24;

  /** Unsigned positions, both ends included. */
  record Range(long first, long last) {}

  private final Loop loop;
  private final NavigableMap<Long, DhtServer> servers = new TreeMap<>(Long::compareUnsigned);

  /** From the first position of each range to its last. No two touch. */
  private final NavigableMap<Long, Long> known = new TreeMap<>(Long::compareUnsigned);

  private long expiry;

  ServerMap(Loop loop) {
    this.loop = loop;
  }

  /** Takes the result of a walk that was not cut short. */
  void add(long target, ClosestServers found) {
    boolean wasSmall = servers.size() < ClosestServers.K;
    if (found.isWholeDht() || wasSmall || isStale()) {
      clear();
      expiry = loop.now() + LIFETIME;
    }
    found.servers().forEach(server -> servers.put(server.position, server));
    List<Prefix> seen =
        found.isWholeDht()
            ? List.of(Prefix.ALL)
            : Prefix.within(target, found.servers().get(TRUSTED - 1).position);
    seen.forEach(this::markKnown);
  }

  void clear() {
    servers.clear();
    known.clear();
  }

  /** The known servers that are closest. They are the DHT's closest if there is no {@link #gap}. */
  ClosestServers closestTo(long position) {
    NavigableMap<Long, DhtServer> near = servers;
    for (int length = LONGEST_PREFIX; length > 0; length--) {
      Prefix prefix = Prefix.of(position, length);
      NavigableMap<Long, DhtServer> inside =
          servers.subMap(prefix.first(), true, prefix.last(), true);
      if (inside.size() >= ClosestServers.K) {
        near = inside;
        break;
      }
    }
    return ClosestServers.mostOf(
        near.values().stream()
            .sorted(
                Comparator.comparing(server -> server.position ^ position, Long::compareUnsigned))
            .limit(ClosestServers.K)
            .toList());
  }

  /** The nearest range that may hide a server closer than the known ones, or null if none can. */
  @Nullable Range gap(long position, ClosestServers nearest) {
    if (nearest.servers().isEmpty() || loop.now() >= expiry) {
      return new Range(position, position);
    }
    if (nearest.isWholeDht()) {
      return null;
    }
    for (Prefix prefix : Prefix.within(position, nearest.servers().get(CERTAIN - 1).position)) {
      Range gap = gapIn(prefix);
      if (gap != null) {
        return gap;
      }
    }
    return null;
  }

  private boolean isStale() {
    return loop.now() >= expiry || servers.size() >= MOST_SERVERS;
  }

  private @Nullable Range gapIn(Prefix prefix) {
    long first = prefix.first();
    Map.Entry<Long, Long> before = known.floorEntry(first);
    if (before != null && !isBelow(before.getValue(), first)) {
      if (!isBelow(before.getValue(), prefix.last())) {
        return null;
      }
      first = before.getValue() + 1;
    }
    Long after = known.higherKey(first);
    return new Range(
        first, after == null || isBelow(prefix.last(), after) ? prefix.last() : after - 1);
  }

  private void markKnown(Prefix prefix) {
    long first = prefix.first();
    long last = prefix.last();
    Map.Entry<Long, Long> before = known.lowerEntry(first);
    if (before != null && !isBelow(before.getValue(), first - 1)) {
      first = before.getKey();
    }
    // Only the end of the key space has no position after it.
    Map<Long, Long> touching = known.subMap(first, true, last == -1 ? last : last + 1, true);
    for (long end : touching.values()) {
      last = isBelow(last, end) ? end : last;
    }
    touching.clear();
    known.put(first, last);
  }

  private static boolean isBelow(long one, long other) {
    return Long.compareUnsigned(one, other) < 0;
  }
}
