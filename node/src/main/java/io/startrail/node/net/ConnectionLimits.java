package io.startrail.node.net;

import io.startrail.bitswap.PeerId;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/**
 * Above {@code high} peers, the idlest that are past their grace go, until {@code low} are left.
 */
public record ConnectionLimits(int low, int high, Duration grace) {
  public static final ConnectionLimits DEFAULT =
      new ConnectionLimits(32, 96, Duration.ofSeconds(20));

  public ConnectionLimits {
    if (low < 0 || high < low || grace.isNegative()) {
      throw new IllegalArgumentException("connection limits need 0 <= low <= high and grace >= 0");
    }
  }

  List<Peer> surplus(Collection<Peer> peers, Set<PeerId> spared, long now) {
    if (peers.size() <= high) {
      return List.of();
    }
    return peers.stream()
        .filter(peer -> !spared.contains(peer.id) && now - peer.since >= grace.toNanos())
        .sorted(Comparator.comparingLong(Peer::lastActive))
        .limit(peers.size() - low)
        .toList();
  }
}
