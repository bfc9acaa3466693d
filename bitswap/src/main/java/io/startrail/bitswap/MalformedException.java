package io.startrail.bitswap;

/**
 * Input that breaks its format or a stated limit. It has no stack trace, because any peer can cause
 * one at will and filling it in is slow.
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
