package io.startrail.node.net;

import io.startrail.bitswap.PeerId;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/**
 * Chooses which peers to disconnect when a node has too many. The least useful go first, and among
 * equals those that have been idle longest.
 */
final class Trimmer {
  /** Kubo repeats an open want every 30 s, so a reader that waits never looks idle. */
  private static final Duration LATELY = Duration.ofMinutes(1);

  private static final int MAX_KEPT = 1024;

  /** In the order in which peers are disconnected. */
  private enum Worth {
    IDLE,
    IN_ROUTING_TABLE,
    WANTS_BLOCKS,
    NEVER_TRIMMED
  }

  private record Ranked(Peer peer, Worth worth, long lastActive) {}

  private final ConnectionLimits limits;
  private final Set<PeerId> protectedPeers = ConcurrentHashMap.newKeySet();
  private final Set<PeerId> keptPeers = ConcurrentHashMap.newKeySet();
  private Predicate<PeerId> inRoutingTable = peer -> false;
  private Predicate<PeerId> spared = peer -> false;

  Trimmer(ConnectionLimits limits) {
    this.limits = limits;
  }

  void protect(PeerId id) {
    protectedPeers.add(id);
  }

  void keep(PeerId id, boolean keep) {
    if (!keep) {
      keptPeers.remove(id);
    } else if (keptPeers.size() < MAX_KEPT) {
      keptPeers.add(id);
    }
  }

  void spare(Predicate<PeerId> peers) {
    spared = spared.or(peers);
  }

  void favour(Predicate<PeerId> routingTable) {
    inRoutingTable = routingTable;
  }

  /**
   * The peers to disconnect now. New peers do not count towards the low mark, or a burst of them
   * would push out all others.
   */
  List<Peer> surplus(Collection<Peer> peers, long now) {
    if (peers.size() <= limits.high()) {
      return List.of();
    }
    List<Peer> settled =
        peers.stream().filter(peer -> now - peer.since >= limits.grace().toNanos()).toList();
    return settled.stream()
        .map(peer -> new Ranked(peer, worthOf(peer), peer.lastActive()))
        .filter(ranked -> ranked.worth != Worth.NEVER_TRIMMED)
        .sorted(Comparator.comparing(Ranked::worth).thenComparingLong(Ranked::lastActive))
        .limit(Math.max(0, settled.size() - limits.low()))
        .map(Ranked::peer)
        .toList();
  }

  private Worth worthOf(Peer peer) {
    if (protectedPeers.contains(peer.id)
        || keptPeers.contains(peer.id)
        || spared.test(peer.id)
        || peer.connections.stream().anyMatch(each -> each.movedBlocksWithin(LATELY))) {
      return Worth.NEVER_TRIMMED;
    }
    if (peer.connections.stream().anyMatch(each -> each.broughtWantsWithin(LATELY))) {
      return Worth.WANTS_BLOCKS;
    }
    return inRoutingTable.test(peer.id) ? Worth.IN_ROUTING_TABLE : Worth.IDLE;
  }
}
