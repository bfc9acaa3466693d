package io.startrail.node;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Backoff;
import io.startrail.common.Futures;
import io.startrail.node.dht.DhtClient;
import io.startrail.node.dht.DhtServer;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.PeerInfo;
import io.startrail.node.net.Swarm;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * Joins the DHTs and stays in them. The peers that the operator named are dialled again whenever
 * they drop, after a pause that doubles until a connection lasts. The public network's bootstrap
 * peers serve everybody, so they are dialled only while the node has hardly any public peers.
 */
final class Bootstrapper implements Swarm.Observer {
  private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);

  /**
   * A connection that ends sooner than this counts as a failed dial, so the back-off keeps growing.
   */
  private static final Duration LASTING = Duration.ofMinutes(1);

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
  private final Map<PeerId, Duration> pauses = new HashMap<>();
  private final Map<PeerId, Long> connectedAt = new HashMap<>();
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
    swarm.addObserver(this);
  }

  /** Never fails: a node that reached nobody goes on trying. */
  CompletableFuture<Void> join() {
    loop.every(REFRESH_PERIOD, this::refreshSoon);
    if (!publicPeers.isEmpty()) {
      rejoinAfter(REJOIN_PERIOD);
    }
    Stream<CompletableFuture<Void>> named = peers.keySet().stream().map(this::dial);
    CompletableFuture<Void> joined = new CompletableFuture<>();
    Futures.after(
        Futures.all(
            Stream.concat(named, publicPeers.stream().map(this::connectAndIdentify)).toList()),
        () -> {
          joining = false;
          Futures.after(dht.refresh(), () -> joined.complete(null));
        });
    return joined;
  }

  private void rejoinAfter(Duration pause) {
    loop.after(pause, () -> rejoinAfter(rejoinIfAlone() ? doubled(pause) : REJOIN_PERIOD));
  }

  private boolean rejoinIfAlone() {
    boolean alone =
        swarm.peers().stream().filter(peer -> !swarm.isNeighbour(peer)).count() < MIN_PUBLIC_PEERS;
    if (alone) {
      Futures.after(
          Futures.all(publicPeers.stream().map(this::connectAndIdentify).toList()),
          this::refreshSoon);
    }
    return alone;
  }

  private static Duration doubled(Duration pause) {
    return Duration.ofNanos(
        Backoff.next(pause.toNanos(), FIRST_PAUSE.toNanos(), LONGEST_PAUSE.toNanos()));
  }

  /**
   * A LAN has no bootstrap peers, so the first server in an empty routing table starts a refresh.
   */
  @Override
  public void onIdentified(PeerAddress peer, PeerInfo info) {
    long before = tablesInUse;
    tablesInUse = tables.stream().filter(DhtServer::hasServers).count();
    if (tablesInUse > before && !joining && !info.isEmbeddedNode()) {
      refreshSoon();
    }
  }

  /** Servers that kept the node out of their tables for lack of an address may now admit it. */
  @Override
  public void onAddressesChanged() {
    refreshSoon();
  }

  @Override
  public void onConnected(PeerId peer) {
    if (peers.containsKey(peer)) {
      connectedAt.put(peer, loop.now());
    }
  }

  @Override
  public void onDisconnected(PeerId peer) {
    Long since = connectedAt.remove(peer);
    if (since != null) {
      if (loop.elapsed(since, LASTING)) {
        pauses.remove(peer);
        Optional.ofNullable(retries.remove(peer)).ifPresent(Loop.Timer::cancel);
      }
      retry(peer);
    }
  }

  private CompletableFuture<Void> connectAndIdentify(PeerAddress peer) {
    return dht.reach(peer).thenCompose(connected -> swarm.identified(peer.id()));
  }

  private CompletableFuture<Void> dial(PeerId peer) {
    CompletableFuture<Void> dialed =
        connectAndIdentify(new PeerAddress(peer, peers.getOrDefault(peer, List.of())));
    Futures.when(dialed, done -> {}, failure -> retry(peer));
    return dialed;
  }

  /**
   * A hang-up during a dial is reported twice, as a disconnect and a failed dial, and is retried
   * once.
   */
  private void retry(PeerId peer) {
    if (retries.containsKey(peer)) {
      return;
    }
    Duration pause = pauses.getOrDefault(peer, FIRST_PAUSE);
    pauses.put(peer, doubled(pause));
    Runnable attempt =
        () -> {
          retries.remove(peer);
          boolean alone = swarm.peers().isEmpty();
          Futures.when(dial(peer), done -> refreshIf(alone), retried -> {});
        };
    retries.put(peer, loop.after(pause, attempt));
  }

  private void refreshIf(boolean needed) {
    if (needed) {
      refreshSoon();
    }
  }

  /** Refreshes the routing tables in a second. Calls until that has ended share the one refresh. */
  void refreshSoon() {
    if (!refreshIsDue) {
      refreshIsDue = true;
      loop.after(FIRST_PAUSE, () -> Futures.after(dht.refresh(), () -> refreshIsDue = false));
    }
  }
}
