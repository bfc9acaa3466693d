package io.startrail.gateway;

/**
 * Why a {@link ContentSource} gives no block or name. It has no stack trace, as clients can cause
 * any number of these.
 */
public final class Unavailable extends RuntimeException {
  private static final long serialVersionUID = 1;

  public enum Reason {
    /** It is not here, and will not be fetched. */
    NOT_HELD,
    /** It was sought, and no peer has it just now. */
    NOT_FOUND,
    /** The DNS says that the domain has no DNSLink record. */
    NO_SUCH_NAME,
    UNVERIFIABLE,
    DENIED,
    REFUSED,
    BUSY,
    OBSERVING,
    TIMED_OUT
  }

  private final Reason reason;

  public Unavailable(Reason reason) {
    super(reason.name(), null, false, false);
    this.reason = reason;
  }

  public Reason reason() {
    return reason;
  }
}
