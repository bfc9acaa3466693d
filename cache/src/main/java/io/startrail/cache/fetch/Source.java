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

  /** A source that takes longer than this over a block is sharing its uplink with many. */
  private static final long BUSY = TimeUnit.MILLISECONDS.toNanos(800);

  private static final long NEARBY_SLACK = TimeUnit.MILLISECONDS.toNanos(20);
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
    long took = timeSince(askedAt, now);
    blockTime =
        blockTime == UNMEASURED
            ? Math.max(0, took)
            : blockTime + (Math.max(0, took) - blockTime) / 4;
    lastDelivery = now;
    strikes = 0;
  }

  boolean isFeedingUs(long now) {
    return !downloads.isEmpty() || (hasServed() && now - lastDelivery < BUSY);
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

  /** "Nearby" is relative to the closest peer, so it needs no tuning for a LAN or for a WAN. */
  static long nearby(long bestRoundTrip) {
    return 2 * Math.min(bestRoundTrip, Long.MAX_VALUE / 4) + NEARBY_SLACK;
  }

  boolean isMeasured() {
    return roundTrip != UNMEASURED;
  }

  boolean isFartherThan(long limit) {
    return isMeasured() && roundTrip > limit;
  }

  long roundTrip() {
    return roundTrip == UNMEASURED ? Long.MAX_VALUE : roundTrip;
  }

  /** When one more block would arrive. An untried peer looks fast, so that it gets measured. */
  long expectedWait() {
    long trip = Math.max(0, roundTrip);
    return trip + (downloads.size() + 1) * (hasServed() ? blockTime : trip / 2);
  }

  /** How many blocks it must owe so as not to idle while the next want is on its way. */
  long pipeline(long now) {
    Fetch first = downloads.peek();
    long perBlock = Math.max(blockTime, first == null ? 0 : timeSince(first.downloadAskedAt, now));
    if (!hasServed() || perBlock > BUSY) {
      return 1;
    }
    return Math.max(2, 1 + Math.max(0, roundTrip) / Math.max(1, perBlock));
  }

  /** The time that it has had for a block: since the want reached it, or its last block came. */
  private long timeSince(long askedAt, long now) {
    return now - Math.max(askedAt + Math.max(0, roundTrip), lastDelivery);
  }

  /** A peer that is delivering other blocks is busy, not stalled. */
  boolean isStalled(long askedAt, long now) {
    long patience = Math.max(LEAST_PATIENCE, 4 * (Math.max(0, roundTrip) + Math.max(0, blockTime)));
    return now - Math.max(askedAt, lastDelivery) > patience;
  }
}
