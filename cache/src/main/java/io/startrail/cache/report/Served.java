package io.startrail.cache.report;

import java.time.Instant;

/**
 * What was sent to readers in the hour or the day that begins at {@code start}. Somebody who read
 * both ways is a reader of each, as nothing ties a peer ID to an HTTP client's address.
 */
public record Served(Instant start, Traffic bitswap, Traffic http) {
  /**
   * What went by one protocol.
   *
   * @param readers distinct peer IDs over Bitswap, and distinct IP addresses over HTTP
   * @param readersEstimated whether there were too many to count exactly
   */
  public record Traffic(int readers, boolean readersEstimated, long bytes) {
    public static final Traffic NONE = new Traffic(0, false, 0);
  }
}
