package io.startrail.cache.fetch;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;

/** What has been measured of one peer. */
final class Source {
  private static final long UNMEASURED = -1;
  private static final long LEAST_PATIENCE = TimeUnit.SECONDS.toNanos(3);
  private static final int STRIKES_TO_DISTRUST = 3;

  final PeerId peer;
  final long position;
  boolean isCache;

  /** In the order asked. */
  final Queue<Fetch> downloads = new ArrayDeque<>(2);

  private long roundTrip = UNMEASURED;
  private long blockTime = UNMEASURED;
  private long lastDelivery;
  private int strikes;

  Source(PeerId peer) {
    this.peer = peer;
    this.position = positionOf(peer.multihash());
  }

  /** The top of a key's place in Kademlia's space. */
  static long positionOf(Multihash key) {
    return ByteBuffer.wrap(HashFunction.SHA2_256.hash(key.toBytes()).digest()).getLong();
  }

  /** Queueing only ever adds delay, so the estimate falls at once and rises slowly. */
  void answered(long after) {
    roundTrip =
        roundTrip == UNMEASURED || after < roundTrip ? after : roundTrip + (after - roundTrip) / 16;
  }

  void delivered(long askedAt, long now) {
    long took = now - Math.max(askedAt + Math.max(0, roundTrip), lastDelivery);
    blockTime =
        blockTime == UNMEASURED
            ? Math.max(0, took)
            : blockTime + (Math.max(0, took) - blockTime) / 4;
    lastDelivery = now;
    strikes = 0;
  }

  /** It stalled, sent wrong bytes, or kept us waiting for nothing. */
  void strike() {
    strikes = Math.min(strikes + 1, STRIKES_TO_DISTRUST);
  }

  boolean isDistrusted() {
    return strikes == STRIKES_TO_DISTRUST;
  }

  boolean hasServed() {
    return blockTime != UNMEASURED;
  }

  long roundTrip() {
    return roundTrip == UNMEASURED ? Long.MAX_VALUE : roundTrip;
  }

  /** When one more block would arrive. An untried peer looks fast, so that it gets measured. */
  long expectedWait() {
    long trip = Math.max(0, roundTrip);
    return trip + (downloads.size() + 1) * (hasServed() ? blockTime : trip / 2);
  }

  /** Whether it is now sending a block or more in this time. */
  boolean isBrisk(long time, long now) {
    return hasServed() && blockTime < time && now - lastDelivery < time;
  }

  /** A peer that is delivering other blocks is busy, not stalled. */
  boolean isStalled(long askedAt, long now) {
    long patience = Math.max(LEAST_PATIENCE, 4 * (Math.max(0, roundTrip) + Math.max(0, blockTime)));
    return now - Math.max(askedAt, lastDelivery) > patience;
  }
}
