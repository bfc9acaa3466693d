package io.startrail.kademlia;

import io.startrail.bitswap.PeerId;
import io.startrail.common.Backoff;
import io.startrail.common.Lru;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Peers that could not be reached, each with a back-off during which it is not tried again. A
 * back-off holds only for the addresses that failed, so a false address cannot shut a live peer
 * out.
 */
final class UnreachablePeers {
  /** The addresses that failed, when they last did, and for how long they are left alone. */
  private record Failure(Contact peer, long at, long backoff) {}

  private final Scheduler scheduler;
  private final long first;
  private final long longest;
  private final Map<PeerId, Failure> failures;

  UnreachablePeers(Scheduler scheduler, int capacity, Duration first, Duration longest) {
    this.scheduler = scheduler;
    this.first = first.toNanos();
    this.longest = longest.toNanos();
    this.failures = new Lru<>(capacity);
  }

  /** A failure during a back-off comes from an attempt that began before it, and adds nothing. */
  void failed(Contact peer) {
    Failure last = failureOf(peer);
    if (last == null) {
      failures.put(peer.id(), new Failure(peer, scheduler.now(), first));
    } else if (!isBackingOff(peer)) {
      long backoff = Backoff.next(last.backoff, first, longest);
      failures.put(peer.id(), new Failure(last.peer, scheduler.now(), backoff));
    }
  }

  boolean isBackingOff(Contact peer) {
    Failure last = failureOf(peer);
    return last != null && scheduler.now() - last.at < last.backoff;
  }

  /** True for as long as the longest back-off. */
  boolean hasLatelyFailed(Contact peer) {
    Failure last = failureOf(peer);
    return last != null && scheduler.now() - last.at < longest;
  }

  void forget(PeerId peer) {
    failures.remove(peer);
  }

  void clear() {
    failures.clear();
  }

  private @Nullable Failure failureOf(Contact peer) {
    Failure last = failures.get(peer.id());
    return last != null && peer.addsNothingTo(last.peer) ? last : null;
  }
}
