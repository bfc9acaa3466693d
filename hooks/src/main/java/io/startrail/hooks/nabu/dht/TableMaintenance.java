package io.startrail.hooks.nabu.dht;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.hooks.nabu.net.OpenConnections;
import io.startrail.hooks.nabu.net.PeerConnection;
import io.startrail.kademlia.DhtNetwork;
import io.startrail.kademlia.DualKademlia;
import io.startrail.kademlia.Kademlia;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Keeps the agent's routing tables filled, and this node in the tables of others. A server adds a
 * peer that connects to it, so a refresh walk does both. One starts periodically, and on the LAN
 * also whenever a new server has appeared.
 */
final class TableMaintenance {
  private static final long LEAST_PAUSE = TimeUnit.SECONDS.toNanos(2);
  private static final long LAN_PERIOD = TimeUnit.MINUTES.toNanos(1);
  private static final long PUBLIC_PERIOD = TimeUnit.MINUTES.toNanos(10);

  /** One DHT's refreshes, which never overlap. */
  private static final class Refreshes {
    private final Kademlia dht;
    private CompletableFuture<?> running = completedFuture(null);
    private long startedAt = System.nanoTime() - PUBLIC_PERIOD;

    Refreshes(Kademlia dht) {
      this.dht = dht;
    }

    /** Starts a refresh if the last has ended and began this long ago, and says whether it did. */
    boolean startAfter(long pause) {
      boolean due = running.isDone() && System.nanoTime() - startedAt >= pause;
      if (due) {
        startedAt = System.nanoTime();
        running = dht.refresh();
      }
      return due;
    }
  }

  private final OpenConnections connections;
  private final NabuTables nabuTables;
  private final Refreshes lan;
  private final Refreshes wan;
  private final Set<PeerConnection> offeredToDhts = new HashSet<>();
  private final Set<PeerConnection> givenToNabu = new HashSet<>();
  private int lanServersAtRefresh;

  TableMaintenance(DualKademlia dhts, OpenConnections connections, NabuTables nabuTables) {
    this.connections = connections;
    this.nabuTables = nabuTables;
    this.lan = new Refreshes(dhts.in(DhtNetwork.LAN));
    this.wan = new Refreshes(dhts.in(DhtNetwork.PUBLIC));
  }

  /** An agent that only observes leaves the public DHT's walks to Nabu. */
  void tick(boolean caching) {
    Set<PeerConnection> open = new HashSet<>(connections.all().toList());
    offeredToDhts.retainAll(open);
    givenToNabu.retainAll(open);
    open.stream()
        .filter(connection -> connection.equals(connections.to(connection.peer())))
        .forEach(this::offerToTables);

    int lanServers = lan.dht.tableSize();
    lanServersAtRefresh = Math.min(lanServersAtRefresh, lanServers);
    if (lan.startAfter(lanServers > lanServersAtRefresh ? LEAST_PAUSE : LAN_PERIOD)) {
      lanServersAtRefresh = lanServers;
    }
    if (caching && wan.dht.hasPublicServers()) {
      wan.startAfter(PUBLIC_PERIOD);
    }
  }

  /** Offers a connected server to both DHTs, and to Nabu once it is in the public table. */
  private void offerToTables(PeerConnection connection) {
    boolean isServer =
        NabuTransport.serves(connection, DhtNetwork.PUBLIC)
            || NabuTransport.serves(connection, DhtNetwork.LAN);
    if (isServer && offeredToDhts.add(connection)) {
      wan.dht.onIdentified(connection.peer());
      lan.dht.onIdentified(connection.peer());
    }
    if (wan.dht.inTable(connection.peer()) && givenToNabu.add(connection)) {
      nabuTables.addServer(connection.peer());
    }
  }
}
