package io.startrail.config;

/**
 * The config is not one JSON object. The message tells the operator the likely cause, and quotes
 * nothing from the file.
 */
public final class InvalidConfigException extends Exception {
  private static final long serialVersionUID = 1;

  public enum Fault {
    EMPTY,
    NOT_AN_OBJECT,
    NOT_JSON
  }

  private final Fault fault;
  private final int line;

  InvalidConfigException(Fault fault, int line, String message) {
    super(message);
    this.fault = fault;
    this.line = line;
  }

  public Fault fault() {
    return fault;
  }

  /** Counts from 1. It is 0 if the fault is at no one place. */
  public int line() {
    return line;
  }
}
