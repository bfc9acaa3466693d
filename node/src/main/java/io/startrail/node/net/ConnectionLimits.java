package io.startrail.node.net;

import java.time.Duration;

/**
 * How many peers a node keeps, as in Kubo's {@code Swarm.ConnMgr}.
 *
 * @param low how many peers a trim leaves, not counting those within their grace period
 * @param high the number of peers above which the node trims
 * @param grace how long a new peer is safe from being trimmed
 * @param silence how often the peers are counted
 */
public record ConnectionLimits(int low, int high, Duration grace, Duration silence) {
  /**
   * The last quarter of the sockets is left for dials, and for peers that come between two trims.
   */
  public static final int MOST_PEERS = ResourceLimits.SOCKETS * 3 / 4;

  private static final Duration USUAL_GRACE = Duration.ofSeconds(20);
  private static final Duration USUAL_SILENCE = Duration.ofSeconds(10);
  private static final int USUAL_HIGH = Math.min(900, MOST_PEERS);

  /** Enough for a crowd of readers, the routing table, and a DHT server's clients. */
  public static final ConnectionLimits DEFAULT =
      new ConnectionLimits(lowFor(USUAL_HIGH), USUAL_HIGH, USUAL_GRACE);

  public static final ConnectionLimits NONE =
      new ConnectionLimits(Integer.MAX_VALUE, Integer.MAX_VALUE, USUAL_GRACE);

  public ConnectionLimits {
    if (low < 0 || high < low || grace.isNegative()) {
      throw new IllegalArgumentException("connection limits need 0 <= low <= high and grace >= 0");
    }
    if (silence.isNegative() || silence.isZero()) {
      throw new IllegalArgumentException("connection limits need a silence above zero");
    }
  }

  public ConnectionLimits(int low, int high, Duration grace) {
    this(low, high, grace, USUAL_SILENCE);
  }

  /** The low mark that goes with a high one. */
  public static int lowFor(int high) {
    return high - high / 3;
  }
}
