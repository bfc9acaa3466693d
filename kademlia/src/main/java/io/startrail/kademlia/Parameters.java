package io.startrail.kademlia;

import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * What a host chooses for each of its DHTs.
 *
 * @param k the size of a bucket, and how many servers hold a record
 * @param alpha how many requests a walk has in flight, not counting the slow ones
 * @param providerBytes the memory for provider records, which may change while the node runs
 * @param valueBytes the memory for IPNS records; with none they are refused
 */
public record Parameters(
    int k, int alpha, Duration recordLifetime, LongSupplier providerBytes, long valueBytes) {
  /** The values that Kubo has. */
  public static final int K = 20;

  public static final int ALPHA = 10;
  public static final Duration RECORD_LIFETIME = Duration.ofDays(2);
}
