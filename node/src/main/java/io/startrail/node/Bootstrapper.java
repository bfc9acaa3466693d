package io.startrail.node;

import io.startrail.bitswap.PeerId;
import io.startrail.node.dht.DhtClient;
import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.Multiaddr;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Swarm;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Joins the DHT through the bootstrap peers, and dials them again when they drop. */
final class Bootstrapper implements Swarm.Listener {
  private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(16);
  private static final Duration REFRESH_PERIOD = Duration.ofMinutes(10);

  private final Loop loop;
  private final Swarm swarm;
  private final DhtClient dht;
  private final Map<PeerId, List<Multiaddr>> peers = new LinkedHashMap<>();
  private final Map<PeerId, Loop.Timer> retries = new LinkedHashMap<>();

  Bootstrapper(Loop loop, Swarm swarm, DhtClient dht, List<PeerAddress> bootstrap) {
    this.loop = loop;
    this.swarm = swarm;
    this.dht = dht;
    for (PeerAddress peer : bootstrap) {
      peers.computeIfAbsent(peer.id(), id -> new ArrayList<>()).addAll(peer.addresses());
    }
    peers.remove(swarm.self().id());
    peers.keySet().forEach(swarm::protect);
    swarm.addListener(this);
  }

  /** Never fails: a node that reached nobody goes on trying. */
  CompletableFuture<Void> join() {
    loop.every(REFRESH_PERIOD, this::refresh);
    CompletableFuture<?>[] dials =
        peers.keySet().stream()
            .map(peer -> dial(peer, FIRST_PAUSE))
            .toArray(CompletableFuture<?>[]::new);
    CompletableFuture<Void> joined = new CompletableFuture<>();
    Futures.after(
        CompletableFuture.allOf(dials),
        () -> Futures.after(dht.refresh(), () -> joined.complete(null)));
    return joined;
  }

  @Override
  public void onDisconnected(PeerId peer) {
    if (peers.containsKey(peer)) {
      retry(peer, FIRST_PAUSE);
    }
  }

  private CompletableFuture<Void> dial(PeerId peer, Duration pauseOnFailure) {
    CompletableFuture<Void> dialed =
        swarm
            .connect(new PeerAddress(peer, peers.getOrDefault(peer, List.of())))
            .thenCompose(connected -> swarm.identified(peer));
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
      refresh();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The next refresh makes up for a failed one.
  private void refresh() {
    dht.refresh();
  }
}
