package io.startrail.hooks.nabu.dht;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.hooks.nabu.api.Pool;
import io.startrail.hooks.nabu.net.Link;
import io.startrail.hooks.nabu.net.Peers;
import io.startrail.kademlia.DualKademlia;
import io.startrail.kademlia.Kademlia;
import io.startrail.kademlia.Network;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Keeps the routing tables filled, and the node in those of others. A server admits a peer that
 * connects to it, so the node walks whenever it meets a new LAN server, and from time to time.
 */
final class Upkeep {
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

    boolean startAfter(long pause) {
      boolean due = running.isDone() && System.nanoTime() - startedAt >= pause;
      if (due) {
        startedAt = System.nanoTime();
        running = dht.refresh();
      }
      return due;
    }
  }

  private final Peers peers;
  private final NabusTables nabus;
  private final Pool blocking;
  private final Refreshes lan;
  private final Refreshes wide;
  private final Set<Link> introduced = new HashSet<>();
  private final Set<Link> givenToNabu = new HashSet<>();
  private int lanServersAtRefresh;

  Upkeep(DualKademlia dhts, Peers peers, NabusTables nabus, Pool blocking) {
    this.peers = peers;
    this.nabus = nabus;
    this.blocking = blocking;
    this.lan = new Refreshes(dhts.in(Network.LAN));
    this.wide = new Refreshes(dhts.in(Network.PUBLIC));
  }

  /** An agent that only observes leaves the public DHT's walks to Nabu. */
  void tick(boolean caching) {
    Set<Link> links = new HashSet<>(peers.links().toList());
    introduced.retainAll(links);
    givenToNabu.retainAll(links);
    links.stream().filter(link -> link.equals(peers.linkTo(link.peer()))).forEach(this::review);

    int lanServers = lan.dht.tableSize();
    lanServersAtRefresh = Math.min(lanServersAtRefresh, lanServers);
    if (lan.startAfter(lanServers > lanServersAtRefresh ? LEAST_PAUSE : LAN_PERIOD)) {
      lanServersAtRefresh = lanServers;
    }
    if (caching && wide.dht.hasPublicServers()) {
      wide.startAfter(PUBLIC_PERIOD);
    }
  }

  private void review(Link link) {
    boolean isServer =
        NabuTransport.serves(link, Network.PUBLIC) || NabuTransport.serves(link, Network.LAN);
    if (isServer && introduced.add(link)) {
      wide.dht.onIdentified(link.peer());
      lan.dht.onIdentified(link.peer());
    }
    if (wide.dht.inTable(link.peer()) && givenToNabu.add(link)) {
      var unused =
          blocking.call(
              () -> {
                nabus.addServer(link.peer());
                return link;
              });
    }
  }
}
