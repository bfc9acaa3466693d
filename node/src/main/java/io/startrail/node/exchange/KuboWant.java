package io.startrail.node.exchange;

import io.startrail.bitswap.PeerId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A block that a {@link KuboSession} is waiting for. */
final class KuboWant {
  final PendingBlock request;

  /** Who has been asked for the block itself. Nobody is asked twice. */
  final Set<PeerId> askedForBlock = new HashSet<>();

  /** When each want-block went out that may still time out. */
  final Map<PeerId, Long> timing = new LinkedHashMap<>();

  /** When each peer that has yet to say anything was first asked. */
  final Map<PeerId, Long> unanswered = new HashMap<>();

  /** The member whose answer to a want-block is awaited. */
  @Nullable PeerId chosen;

  /** When it was first wanted, or last broadcast. */
  long liveSince;

  /** Whether every member has been found to lack it. */
  boolean exhausted;

  KuboWant(PendingBlock request, long now) {
    this.request = request;
    this.liveSince = now;
  }

  void has(PeerId peer) {
    request.ruledOut.remove(peer);
    request.holders.add(peer);
    exhausted = false;
  }

  /**
   * The peer said DONT_HAVE or timed out. An earlier HAVE still counts, so it may be chosen again.
   */
  void lacks(PeerId peer) {
    if (!request.holders.contains(peer)) {
      request.ruledOut.add(peer);
    }
    unchoose(peer);
  }

  void unchoose(PeerId peer) {
    timing.remove(peer);
    if (peer.equals(chosen)) {
      chosen = null;
    }
  }

  void forget(PeerId peer) {
    unchoose(peer);
    askedForBlock.remove(peer);
    unanswered.remove(peer);
    request.forget(peer);
  }

  /** The members that have said HAVE, or else those that have not said DONT_HAVE. */
  List<PeerId> bestOf(Set<PeerId> members) {
    List<PeerId> holders = members.stream().filter(request.holders::contains).toList();
    return holders.isEmpty()
        ? members.stream().filter(peer -> !request.ruledOut.contains(peer)).toList()
        : holders;
  }
}
