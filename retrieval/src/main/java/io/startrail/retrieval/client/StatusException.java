package io.startrail.retrieval.client;

import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A server answered with a status other than 200. */
public final class StatusException extends IOException {
  private static final long serialVersionUID = 1;
  private static final Duration USUAL_REST = Duration.ofSeconds(2);
  private static final long LONGEST_REST_SECONDS = 60;

  private final int status;
  private final @Nullable String retryAfter;

  public StatusException(int status, @Nullable String retryAfter) {
    super("it answered with HTTP status " + status);
    this.status = status;
    this.retryAfter = retryAfter;
  }

  /** Whether the server lacks what was asked for, or will not give it, and is otherwise well. */
  public boolean isLack() {
    return status == 404 || status == 410 || status == 451;
  }

  /** How long an overloaded server is to be left alone. Zero for any other. */
  public Duration rest() {
    if (retryAfter != null && retryAfter.matches("\\d{1,9}") && (status == 429 || status == 503)) {
      long seconds = Math.max(1, Long.parseLong(retryAfter));
      return Duration.ofSeconds(Math.min(seconds, LONGEST_REST_SECONDS));
    }
    return status == 429 ? USUAL_REST : Duration.ZERO;
  }
}
