package io.startrail.node.exchange;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A block that a session is waiting for, and what each peer has said of it. */
final class PendingBlock {
  final Cid cid;
  final int priority;
  final CompletableFuture<byte[]> data = new CompletableFuture<>();

  /** The peers that hold a want of ours, and are owed a cancel. */
  final Set<PeerId> asked = new HashSet<>();

  /** The peers that said HAVE. */
  final Set<PeerId> holders = new LinkedHashSet<>();

  /** The peers that said DONT_HAVE, or stalled. */
  final Set<PeerId> ruledOut = new HashSet<>();

  /** Who was asked for the block itself, and when. */
  @Nullable SessionPeer source;

  long assignedAt;

  /** Whether every connected peer is asked, and not only the session's. */
  boolean broadcast;

  /** Whether it has been moved from a slow peer to an idle one, which happens at most once. */
  boolean moved;

  /** Whether the DHT has been searched for it. */
  boolean searched;

  PendingBlock(Cid cid, int priority) {
    this.cid = cid;
    this.priority = priority;
  }

  void assign(SessionPeer to, long now) {
    unassign();
    source = to;
    assignedAt = now;
    asked.add(to.peer);
    to.assigned.add(this);
  }

  void unassign() {
    if (source != null) {
      source.assigned.remove(this);
      source = null;
    }
  }

  void ruleOut(PeerId peer) {
    holders.remove(peer);
    ruledOut.add(peer);
    if (source != null && source.peer.equals(peer)) {
      unassign();
    }
  }

  void forget(PeerId peer) {
    ruleOut(peer);
    ruledOut.remove(peer);
    asked.remove(peer);
  }

  boolean hasNoKnownHolder() {
    return source == null && holders.isEmpty();
  }

  boolean isRefusedByAll() {
    return hasNoKnownHolder() && ruledOut.containsAll(asked);
  }
}
