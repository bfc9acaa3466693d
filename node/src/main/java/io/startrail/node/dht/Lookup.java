package io.startrail.node.dht;

import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Futures;
import io.startrail.node.net.PeerAddress;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;

/** One walk towards a key. It ends when the k closest peers that it heard of have all answered. */
final class Lookup {
  private static final int MAX_PEERS_SEEN = 2048;

  private final long target;
  private final DhtSettings settings;
  private final Executor loop;
  private final Function<PeerAddress, CompletableFuture<List<PeerAddress>>> ask;
  private final NavigableMap<Long, PeerAddress> byDistance = new TreeMap<>();
  private final Set<PeerId> seen = new HashSet<>();
  private final Set<PeerId> asked = new HashSet<>();
  private final Set<PeerId> pending = new HashSet<>();
  private final CompletableFuture<List<PeerAddress>> result = new CompletableFuture<>();

  /** {@code ask} gives the closer peers that one peer knows. */
  Lookup(
      byte[] key,
      DhtSettings settings,
      Executor loop,
      Function<PeerAddress, CompletableFuture<List<PeerAddress>>> ask) {
    this.target = Position.of(key);
    this.settings = settings;
    this.loop = loop;
    this.ask = ask;
  }

  /** Gives the closest peers. Ending the future from outside stops the walk. */
  CompletableFuture<List<PeerAddress>> start(PeerId self, List<PeerAddress> seeds) {
    seen.add(self);
    seeds.forEach(this::consider);
    loop.execute(this::advance);
    return result;
  }

  private void consider(PeerAddress peer) {
    if (peer.isDialable() && seen.size() < MAX_PEERS_SEEN && seen.add(peer.id())) {
      byDistance.putIfAbsent(distanceOf(peer), peer);
    }
  }

  private long distanceOf(PeerAddress peer) {
    return Position.distance(Position.of(peer.id().toBytes()), target);
  }

  private void advance() {
    if (result.isDone()) {
      return;
    }
    List<PeerAddress> closest = byDistance.values().stream().limit(settings.k()).toList();
    if (closest.stream().allMatch(peer -> asked.contains(peer.id()) && !isPending(peer))) {
      result.complete(closest);
      return;
    }
    for (PeerAddress peer : closest) {
      if (pending.size() < settings.alpha() && asked.add(peer.id())) {
        query(peer);
      }
    }
  }

  private boolean isPending(PeerAddress peer) {
    return pending.contains(peer.id());
  }

  private void query(PeerAddress peer) {
    pending.add(peer.id());
    Futures.when(
        ask.apply(peer),
        closer -> {
          closer.forEach(this::consider);
          settle(peer);
        },
        failure -> {
          byDistance.remove(distanceOf(peer));
          settle(peer);
        });
  }

  private void settle(PeerAddress peer) {
    pending.remove(peer.id());
    loop.execute(this::advance);
  }
}
