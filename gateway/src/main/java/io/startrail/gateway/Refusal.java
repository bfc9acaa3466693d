package io.startrail.gateway;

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

  static Refusal of(Unavailable cause, String what, boolean cachedOnly) {
    return switch (cause.reason()) {
      case NOT_HELD -> new Refusal(cachedOnly ? 412 : 404, "this gateway does not hold " + what);
      case NOT_FOUND -> new Refusal(502, "no peer has " + what + " just now", true);
      case UNVERIFIABLE -> new Refusal(501, "this gateway cannot check the hash of " + what);
      case DENIED -> denied();
      case REFUSED -> new Refusal(403, "this node does not give " + what + " to the public");
      case BUSY -> new Refusal(503, "the cache is busy, or not running");
      case TIMED_OUT -> new Refusal(504, "no peer sent " + what + " in time");
    };
  }

  static Refusal denied() {
    return new Refusal(410, "this gateway's denylist covers that content");
  }
}
