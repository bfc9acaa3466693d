package io.startrail.http;

/**
 * Why a request fails, in words for its client. It is no fault of the server's, so it has no stack
 * trace, and one that a handler lets through is answered by {@link Handler#error}.
 */
public final class HttpError extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int status;
  private final String reason;

  public HttpError(int status, String reason) {
    super(reason, null, false, false);
    this.status = status;
    this.reason = reason;
  }

  public int status() {
    return status;
  }

  public String reason() {
    return reason;
  }
}
