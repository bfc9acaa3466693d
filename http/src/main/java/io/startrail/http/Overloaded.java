package io.startrail.http;

/** A client is over a limit. It has no stack trace, as clients can cause any number of these. */
final class Overloaded extends Exception {
  private static final long serialVersionUID = 1;

  final Overload reason;

  Overloaded(Overload reason) {
    super(reason.message, null, false, false);
    this.reason = reason;
  }
}
