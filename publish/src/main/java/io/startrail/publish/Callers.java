package io.startrail.publish;

import io.startrail.http.HttpError;
import io.startrail.http.Request;

/** Tells who has sent a request. It is asked again while the request's body comes. */
@FunctionalInterface
public interface Callers {
  /** Throws {@link HttpError} for a stranger. */
  Caller identify(Request request);
}
