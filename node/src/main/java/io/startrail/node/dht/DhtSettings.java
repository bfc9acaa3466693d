package io.startrail.node.dht;

import io.startrail.kademlia.Parameters;
import java.time.Duration;

/**
 * Kademlia's parameters.
 *
 * @param k the size of a bucket, and how many peers hold a record
 * @param alpha how many requests a lookup has in flight
 */
public record DhtSettings(int k, int alpha, Duration recordLifetime) {
  public static final DhtSettings DEFAULT =
      new DhtSettings(Parameters.K, Parameters.ALPHA, Parameters.RECORD_LIFETIME);

  public DhtSettings {
    if (k < 1 || alpha < 1 || recordLifetime.isNegative() || recordLifetime.isZero()) {
      throw new IllegalArgumentException("k, alpha and the record lifetime must be above zero");
    }
  }

  /** 22 hours for the usual lifetime, so that a record survives one failed renewal. */
  Duration renewal() {
    return recordLifetime.multipliedBy(22).dividedBy(48);
  }
}
