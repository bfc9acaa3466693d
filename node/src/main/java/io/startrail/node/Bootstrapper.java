package io.startrail.node;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.node.dht.DhtClient;
import io.startrail.node.dht.DhtServer;
import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.PeerInfo;
import io.startrail.node.net.Swarm;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * Joins the DHTs and stays in them. The peers that the operator named are dialled again whenever
 * they drop. The public network's bootstrap peers serve everybody, so they are dialled only while
 * the node has hardly any public peers.
 */
final class Bootstrapper implements Swarm.Listener {
  private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(16);
  private static final Duration REFRESH_PERIOD = Duration.ofMinutes(10);
  private static final Duration REJOIN_PERIOD = Duration.ofSeconds(30);
  private static final int MIN_PUBLIC_PEERS = 4;

  private final Loop loop;
  private final Swarm swarm;
  private final DhtClient dht;
  private final List<DhtServer> tables;
  private final List<PeerAddress> publicPeers;
  private final Map<PeerId, List<Multiaddr>> peers = new LinkedHashMap<>();
  private final Map<PeerId, Loop.Timer> retries = new LinkedHashMap<>();
  private long tablesInUse;
  private boolean joining = true;
  private boolean refreshIsDue;

  Bootstrapper(
      Loop loop,
      Swarm swarm,
      DhtClient dht,
      List<DhtServer> tables,
      List<PeerAddress> named,
      List<PeerAddress> publicPeers) {
    this.loop = loop;
    this.swarm = swarm;
    this.dht = dht;
    this.tables = tables;
    this.publicPeers = publicPeers;
    for (PeerAddress peer : named) {
      peers.computeIfAbsent(peer.id(), id -> new ArrayList<>()).addAll(peer.addresses());
    }
    peers.remove(swarm.self().id());
    peers.keySet().forEach(swarm::protect);
    swarm.addListener(this);
  }

  /** Never fails: a node that reached nobody goes on trying. */
  CompletableFuture<Void> join() {
    loop.every(REFRESH_PERIOD, this::refreshSoon);
    if (!publicPeers.isEmpty()) {
      loop.every(REJOIN_PERIOD, this::rejoinIfAlone);
    }
    Stream<CompletableFuture<Void>> named =
        peers.keySet().stream().map(peer -> dial(peer, FIRST_PAUSE));
    CompletableFuture<Void> joined = new CompletableFuture<>();
    Futures.after(
        Futures.all(Stream.concat(named, publicPeers.stream().map(this::meet)).toList()),
        () -> {
          joining = false;
          Futures.after(dht.refresh(), () -> joined.complete(null));
        });
    return joined;
  }

  private void rejoinIfAlone() {
    if (swarm.peers().stream().filter(peer -> !swarm.isNeighbour(peer)).count()
        < MIN_PUBLIC_PEERS) {
      Futures.after(Futures.all(publicPeers.stream().map(this::meet).toList()), this::refreshSoon);
    }
  }

  /** A node that listens to a LAN has no bootstrap peer there: whoever it meets first is one. */
  @Override
  public void onIdentified(PeerAddress peer, PeerInfo info) {
    long before = tablesInUse;
    tablesInUse = tables.stream().filter(DhtServer::hasServers).count();
    if (tablesInUse > before && !joining && !info.isEmbeddedNode()) {
      refreshSoon();
    }
  }

  /** Peers that turned the node down for want of an address will now take it. */
  @Override
  public void onAddressesChanged() {
    refreshSoon();
  }

  @Override
  public void onDisconnected(PeerId peer) {
    if (peers.containsKey(peer)) {
      retry(peer, FIRST_PAUSE);
    }
  }

  private CompletableFuture<Void> meet(PeerAddress peer) {
    return dht.reach(peer).thenCompose(connected -> swarm.identified(peer.id()));
  }

  private CompletableFuture<Void> dial(PeerId peer, Duration pauseOnFailure) {
    CompletableFuture<Void> dialed =
        meet(new PeerAddress(peer, peers.getOrDefault(peer, List.of())));
    Futures.when(dialed, done -> {}, failure -> retry(peer, pauseOnFailure));
    return dialed;
  }

  private void retry(PeerId peer, Duration pause) {
    Duration next = pause.compareTo(LONGEST_PAUSE) < 0 ? pause.multipliedBy(2) : pause;
    Runnable attempt =
        () -> {
          boolean alone = swarm.peers().isEmpty();
          Futures.when(dial(peer, next), done -> refreshIf(alone), retried -> {});
        };
    Loop.Timer earlier = retries.put(peer, loop.after(pause, attempt));
    if (earlier != null) {
      earlier.cancel();
    }
  }

  private void refreshIf(boolean needed) {
    if (needed) {
      refreshSoon();
    }
  }

  /** Reasons that come close together share one refresh. The next makes up for a failed one. */
  private void refreshSoon() {
    if (!refreshIsDue) {
      refreshIsDue = true;
      loop.after(FIRST_PAUSE, () -> Futures.after(dht.refresh(), () -> refreshIsDue = false));
    }
  }
}
