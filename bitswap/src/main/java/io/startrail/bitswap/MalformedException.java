package io.startrail.bitswap;

/**
 * Input that breaks its format or a stated limit. Peers can cause these at will: no stack trace.
 */
public final class MalformedException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public MalformedException(String cause) {
    super(cause);
  }

  @Override
  public synchronized Throwable fillInStackTrace() {
    return this;
  }
}
