package io.startrail.cache.peers;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.run.Timings;
import io.startrail.cache.turns.Turns;
import org.jspecify.annotations.Nullable;

/** What has been measured of one peer. */
public final class Peer {
  private static final long UNMEASURED = -1;
  private static final int STRIKES_TO_DISTRUST = 3;

  private final PeerId id;
  private final long position;
  private final @Nullable Gateway gateway;
  private boolean isCache;
  private long roundTrip = UNMEASURED;
  private long blockTime = UNMEASURED;
  private long lastDelivery;
  private long lastStrayBlock = UNMEASURED;
  private int requests;
  private int strikes;

  Peer(PeerId id, @Nullable Gateway gateway) {
    this.id = id;
    this.gateway = gateway;
    this.position = Turns.positionOf(id.multihash());
  }

  public PeerId id() {
    return id;
  }

  /** Null for a peer that speaks Bitswap. */
  public @Nullable Gateway gateway() {
    return gateway;
  }

  /** As the operator knows it. */
  public String name() {
    return gateway == null ? id.toString() : gateway.url().toString();
  }

  /** Its place in the key space, for {@link Turns}. */
  public long position() {
    return position;
  }

  public boolean isCache() {
    return isCache;
  }

  void markAsCache() {
    isCache = true;
  }

  void answered(long after) {
    roundTrip = after;
  }

  public boolean isMeasured() {
    return roundTrip != UNMEASURED;
  }

  /** Zero until it is measured. */
  public long roundTrip() {
    return Math.max(0, roundTrip);
  }

  /** The want-blocks that it has yet to answer. */
  public int requests() {
    return requests;
  }

  public void addRequests(int change) {
    requests += change;
  }

  public void delivered(long askedAt, long now) {
    long took = Math.max(0, now - Math.max(askedAt + roundTrip(), lastDelivery));
    blockTime = hasServed() ? blockTime + (took - blockTime) / 4 : took;
    lastDelivery = now;
    strikes = 0;
  }

  public boolean hasServed() {
    return blockTime != UNMEASURED;
  }

  /**
   * How long one more block would take from it. An untried peer looks fast, so that it is tried.
   */
  public long expectedWait() {
    return roundTrip() + (requests + 1) * (hasServed() ? blockTime : roundTrip() / 2);
  }

  /** How many want-blocks it needs to have open, so as not to idle while the next is on its way. */
  public long pipeline() {
    return 2 + (hasServed() ? (roundTrip() + Timings.REPLY_SLACK) / Math.max(1, blockTime) : 0);
  }

  /** A peer that is delivering other blocks is busy, not stalled. */
  public boolean isStalled(long askedAt, long now, long mostPatience) {
    long patience = Math.max(Timings.SILENCE, 4 * (roundTrip() + Math.max(0, blockTime)));
    return now - Math.max(askedAt, lastDelivery) > Math.min(patience, mostPatience);
  }

  /** It sent a block that nobody wants: wrong bytes, or only a late duplicate. */
  public void sentStrayBlock(long now) {
    lastStrayBlock = now;
  }

  public boolean hasSentStrayBlockSince(long time) {
    return lastStrayBlock >= time;
  }

  /** Counts a stall, wrong bytes or a false claim against the peer. A delivery clears the count. */
  public void strike() {
    strikes = Math.min(strikes + 1, STRIKES_TO_DISTRUST);
  }

  public boolean isDistrusted() {
    return strikes == STRIKES_TO_DISTRUST;
  }
}
