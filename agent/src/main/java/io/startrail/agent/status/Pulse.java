package io.startrail.agent.status;

import java.time.Duration;

/**
 * How long ago each of the agent's threads last came round. Both do so every second when all is
 * well. Reading this needs no answer from either, so a full queue is not taken for a hang.
 *
 * @param cache zero while the cache is not running
 */
public record Pulse(Duration supervisor, Duration cache) {
  /** Longer than the supervisor rests after an error, and than any pause to collect garbage. */
  private static final Duration STUCK = Duration.ofMinutes(1);

  /** Readers would have given up by then. */
  private static final Duration SLOW = Duration.ofSeconds(5);

  boolean isStuck() {
    return supervisor.compareTo(STUCK) > 0 || cache.compareTo(STUCK) > 0;
  }

  boolean isCacheSlow() {
    return cache.compareTo(SLOW) > 0;
  }
}
