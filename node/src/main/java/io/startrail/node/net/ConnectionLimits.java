package io.startrail.node.net;

import java.time.Duration;

/**
 * Once in each {@code silence}, a node with over {@code high} peers closes those worth least, until
 * {@code low} are left besides those that are still within their {@code grace}.
 */
public record ConnectionLimits(int low, int high, Duration grace, Duration silence) {
  /** The rest of the sockets are for dials, and for peers that come between two trims. */
  public static final int MOST_PEERS = ResourceLimits.SOCKETS * 3 / 4;

  private static final Duration USUAL_GRACE = Duration.ofSeconds(20);
  private static final Duration USUAL_SILENCE = Duration.ofSeconds(10);
  private static final int USUAL_HIGH = Math.min(900, MOST_PEERS);

  /** For a server: a crowd, the routing table, and the clients that a DHT server gathers. */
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
