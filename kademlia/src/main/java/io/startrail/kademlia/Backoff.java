package io.startrail.kademlia;

import io.startrail.bitswap.PeerId;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Peers that could not be reached, each of which rests twice as long after every further failure. A
 * rest holds only for the addresses that failed, so a wrong one cannot shut a live peer out.
 */
final class Backoff {
  private record Failure(Contact peer, long at, long rest) {}

  private final Scheduler scheduler;
  private final long first;
  private final long longest;
  private final Recent<PeerId, Failure> failures;

  Backoff(Scheduler scheduler, int capacity, Duration first, Duration longest) {
    this.scheduler = scheduler;
    this.first = first.toNanos();
    this.longest = longest.toNanos();
    this.failures = new Recent<>(capacity);
  }

  void failed(Contact peer) {
    Failure last = failureOf(peer);
    if (last == null) {
      failures.put(peer.id(), new Failure(peer, scheduler.now(), first));
    } else if (!isResting(peer)) {
      failures.put(
          peer.id(), new Failure(last.peer, scheduler.now(), Math.min(longest, 2 * last.rest)));
    }
  }

  boolean isResting(Contact peer) {
    Failure last = failureOf(peer);
    return last != null && scheduler.now() - last.at < last.rest;
  }

  /** True for as long as the longest rest. */
  boolean hasLatelyFailed(Contact peer) {
    Failure last = failureOf(peer);
    return last != null && scheduler.now() - last.at < longest;
  }

  void forget(PeerId peer) {
    failures.remove(peer);
  }

  void clear() {
    failures.values().clear();
  }

  private @Nullable Failure failureOf(Contact peer) {
    Failure last = failures.get(peer.id());
    return last != null && peer.addsNothingTo(last.peer) ? last : null;
  }
}
