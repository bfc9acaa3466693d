package io.startrail.cache.upload.api;

/** Why a publisher's request changed nothing. The message is for that publisher. */
public final class Refused extends RuntimeException {
  private static final long serialVersionUID = 1;

  public enum Reason {
    /** The request is wrong in itself, or for the state that it met. */
    INVALID,
    NOT_FOUND,
    /** A block below the root has not come. */
    INCOMPLETE,
    /** By a denylist. */
    DENIED,
    NO_ROOM,
    OVER_QUOTA,
    /** The cache is starting, busy, not caching or unable to write. A later try may work. */
    UNAVAILABLE
  }

  private final Reason reason;

  public Refused(Reason reason, String message) {
    super(message, null, false, false);
    this.reason = reason;
  }

  public Reason reason() {
    return reason;
  }
}
