package io.startrail.gateway;

import io.startrail.bitswap.MalformedException;
import io.startrail.names.Name;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Ends a request with an error status, and a sentence for its client. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  final int status;

  /** Whether the same request may succeed soon. */
  final boolean isPassing;

  Refusal(int status, String message) {
    this(status, message, status == 429 || status == 503 || status == 504);
  }

  private Refusal(int status, String message, boolean isPassing) {
    super(message, null, false, false);
    this.status = status;
    this.isPassing = isPassing;
  }

  static Refusal of(Unavailable.Reason reason, String what, boolean cachedOnly) {
    return switch (reason) {
      case NOT_HELD -> new Refusal(cachedOnly ? 412 : 404, "this gateway does not hold " + what);
      case NOT_FOUND -> new Refusal(502, "no peer has " + what + " just now", true);
      case UNVERIFIABLE -> new Refusal(501, "this gateway cannot check the hash of " + what);
      case DENIED -> denied();
      case REFUSED -> new Refusal(403, "this node does not give " + what + " to the public");
      case BUSY -> new Refusal(503, "the cache is busy, or not running");
      case OBSERVING ->
          new Refusal(503, "this node is in observe mode, in which it serves nothing", false);
      case NO_SUCH_NAME -> new Refusal(404, "no record was found for " + what);
      case TIMED_OUT -> new Refusal(504, "no peer sent " + what + " in time");
    };
  }

  static Refusal ofName(Unavailable.Reason reason, Name name) {
    return switch (reason) {
      case NOT_HELD -> new Refusal(404, "this gateway does not follow " + name);
      case NOT_FOUND -> new Refusal(502, "no valid record of " + name + " was found", true);
      default -> of(reason, name.toString(), false);
    };
  }

  /** What a failure means to the client, or null if it is a bug. */
  static @Nullable Refusal behind(Throwable failure) {
    Throwable cause = causeOf(failure);
    if (cause instanceof Unavailable unavailable) {
      return of(unavailable.reason(), "that", false);
    } else if (cause instanceof MalformedException) {
      return new Refusal(502, "the content is malformed: " + cause.getMessage());
    }
    return cause instanceof Refusal refusal ? refusal : null;
  }

  static Throwable causeOf(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }

  static Refusal denied() {
    return new Refusal(410, "this gateway's denylist covers that content");
  }
}
