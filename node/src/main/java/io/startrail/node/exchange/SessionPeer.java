package io.startrail.node.exchange;

import io.startrail.bitswap.PeerId;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * A peer that has some of a {@link RankedSession}'s blocks: which it has been asked for, how many
 * it may be asked for at once, and how fast it has been.
 */
final class SessionPeer {
  /**
   * This also bounds the want-blocks that no HAVE has preceded, since Nabu bans a peer for more
   * than ten.
   */
  static final int FIRST_WINDOW = 8;

  private static final int MAX_WINDOW = 32;
  private static final long FIRST_ESTIMATE = Duration.ofMillis(100).toNanos();
  private static final long MIN_STALL = Duration.ofSeconds(5).toNanos();

  final PeerId peer;
  final Set<PendingBlock> assigned = new LinkedHashSet<>();
  private int window = FIRST_WINDOW;
  private long nanosPerBlock = FIRST_ESTIMATE;
  private long deliveredAt;
  private boolean stalled;

  SessionPeer(PeerId peer) {
    this.peer = peer;
  }

  boolean hasRoom() {
    return assigned.size() < window;
  }

  /** Whether it may be asked for a block before it has said that it has it. */
  boolean takesGuesses() {
    return !stalled && assigned.size() < FIRST_WINDOW;
  }

  /** How long one more block would take. */
  long cost() {
    return (assigned.size() + 1) * nanosPerBlock;
  }

  void delivered(PendingBlock request, long now) {
    if (request.source == this) {
      nanosPerBlock = (nanosPerBlock + waited(request, now)) / 2;
      window = Math.min(window + 1, MAX_WINDOW);
    }
    deliveredAt = now;
    stalled = false;
  }

  boolean isStalled(long now) {
    return !assigned.isEmpty()
        && waited(assigned.iterator().next(), now) > Math.max(MIN_STALL, 2 * nanosPerBlock);
  }

  void markStalled() {
    stalled = true;
    window = 1;
    nanosPerBlock = Math.max(nanosPerBlock, MIN_STALL / 2);
  }

  /** The block that it was asked for first is probably on its way, and the others only queued. */
  boolean isWorkingOn(PendingBlock request) {
    return assigned.iterator().next() == request;
  }

  private long waited(PendingBlock request, long now) {
    return now - Math.max(deliveredAt, request.assignedAt);
  }
}
