package io.startrail.node.exchange;

import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/** What all the sessions of a node that reads like Kubo know of its connected peers. */
public final class KuboPeers {
  /** For a peer of unknown latency. Kubo adds three ping times, which this model leaves out. */
  private static final long FIRST_TIMEOUT = Duration.ofSeconds(2).toNanos();

  private static final long MIN_TIMEOUT = Duration.ofMillis(50).toNanos();
  private static final long MAX_TIMEOUT = Duration.ofSeconds(7).toNanos();

  final Random random;
  private final Set<PeerId> useful = new HashSet<>();
  private final Map<PeerId, Long> latencies = new HashMap<>();

  public KuboPeers(Random random) {
    this.random = random;
  }

  void onReplies(PeerId peer, Message message) {
    if (!message.blocks().isEmpty() || message.presences().stream().anyMatch(Presence::have)) {
      useful.add(peer);
    }
  }

  void onDisconnected(PeerId peer) {
    useful.remove(peer);
    latencies.remove(peer);
  }

  boolean hearsBroadcasts(PeerId peer) {
    return useful.contains(peer);
  }

  void recordLatency(PeerId peer, long nanos) {
    latencies.merge(peer, nanos, (mean, latest) -> (mean + latest) / 2);
  }

  /** In nanoseconds: how long a want-block may go unanswered before it counts as DONT_HAVE. */
  long timeoutOf(PeerId peer) {
    Long latency = latencies.get(peer);
    return latency == null
        ? FIRST_TIMEOUT
        : Math.max(MIN_TIMEOUT, Math.min(2 * latency, MAX_TIMEOUT));
  }
}
