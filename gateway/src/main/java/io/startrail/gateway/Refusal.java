package io.startrail.gateway;

/** Ends a request with an error status, and a sentence for its client. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  final int status;

  Refusal(int status, String message) {
    super(message, null, false, false);
    this.status = status;
  }

  static Refusal denied() {
    return new Refusal(410, "this gateway's denylist covers that content");
  }
}
