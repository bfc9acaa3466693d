package io.startrail.testbed.replay;

/** Its message is one line for the user. */
final class BadTraceException extends Exception {
  private static final long serialVersionUID = 1;

  BadTraceException(String message) {
    super(message);
  }
}
