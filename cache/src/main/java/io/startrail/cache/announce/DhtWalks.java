package io.startrail.cache.announce;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Reach;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.Loop;
import io.startrail.common.Backoff;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds the servers closest to a key in one DHT, and knows whether that DHT is up. While it is
 * down, or there are {@link ProvisionalRecords}, it probes with a walk now and then to notice a
 * change.
 */
final class DhtWalks {
  static final long TIMEOUT = Duration.ofMinutes(2).toNanos();

  /** With a routing table this large, a walk that finds fewer than it looks for was cut short. */
  private static final int LARGE_TABLE = 2 * ClosestServers.K;

  private final Loop loop;
  private final Host host;
  private final Stats stats;
  private final Dht dht;
  private final ServerMap map;
  private final ProvisionalRecords provisional;
  private final Runnable onOutgrown;
  private final Backoff probes = new Backoff(Duration.ofMinutes(1));
  private boolean supported = true;
  private boolean up = true;
  private boolean probing;
  private long nextProbe;
  private int tableAtProbe;

  DhtWalks(
      Loop loop,
      Host host,
      Stats stats,
      Dht dht,
      ServerMap map,
      ProvisionalRecords provisional,
      Runnable onOutgrown) {
    this.loop = loop;
    this.host = host;
    this.stats = stats;
    this.dht = dht;
    this.map = map;
    this.provisional = provisional;
    this.onOutgrown = onOutgrown;
  }

  /** False once the host has shown that it offers only {@code provide}, and no separate walk. */
  boolean areSupported() {
    return supported;
  }

  boolean isUp() {
    return up;
  }

  void onAnnounced() {
    if (!provisional.exist()) {
      probes.reset();
    }
  }

  /** Announcing pauses until a probe succeeds. Calls that fail together count as one failure. */
  void onDown() {
    if (up) {
      up = false;
      scheduleProbe();
    }
  }

  /** Gives null if no server answered, or walks are not supported. */
  void to(Multihash key, Consumer<@Nullable ClosestServers> then) {
    loop.call(
        () -> host.closestPeers(dht, key.toBytes()),
        TIMEOUT,
        (found, failure) -> {
          if (isUnsupported(failure)) {
            supported = false;
            then.accept(null);
          } else if (found == null || found.isEmpty()) {
            onDown();
            then.accept(null);
          } else {
            stats.count(Event.ANNOUNCE_WALKS);
            then.accept(onFound(Prefix.positionOf(key), found));
          }
        });
  }

  void tick() {
    if (probing || (up && !provisional.exist())) {
      return;
    }
    if (loop.now() >= nextProbe || tableSize() != tableAtProbe) {
      probe();
    }
  }

  private ClosestServers onFound(long target, List<Provider> found) {
    List<DhtServer> servers =
        found.stream()
            .map(DhtServer::new)
            .sorted(Comparator.comparing(server -> server.position ^ target, Long::compareUnsigned))
            .limit(ClosestServers.K)
            .toList();
    if (servers.size() < ClosestServers.K && host.reach() != null && tableSize() == LARGE_TABLE) {
      return ClosestServers.cutShort(servers);
    }
    ClosestServers closest = ClosestServers.mostOf(servers);
    map.add(target, closest);
    return closest;
  }

  private void probe() {
    scheduleProbe();
    if (!supported) {
      up = true;
      return;
    }
    probing = true;
    to(
        host.self().multihash(),
        found -> {
          probing = false;
          up = found != null;
          if (found != null && provisional.areOutgrownBy(found)) {
            provisional.forget();
            map.clear();
            onOutgrown.run();
          }
        });
  }

  private void scheduleProbe() {
    nextProbe = loop.now() + probes.fail();
    tableAtProbe = tableSize();
  }

  private static boolean isUnsupported(@Nullable Throwable failure) {
    return failure instanceof UnsupportedOperationException
        || (failure != null && failure.getCause() instanceof UnsupportedOperationException);
  }

  /** The routing table's size up to {@link #LARGE_TABLE}, or the peers if the host hides it. */
  private int tableSize() {
    Reach reach = host.reach();
    if (reach == null) {
      return Math.min(LARGE_TABLE, host.connectedPeers().size());
    }
    return Math.min(LARGE_TABLE, dht == Dht.LAN ? reach.lanRoutingTable() : reach.routingTable());
  }
}
