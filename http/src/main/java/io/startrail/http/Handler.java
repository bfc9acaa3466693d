package io.startrail.http;

import java.util.concurrent.CompletableFuture;

/**
 * Answers requests. It is called on the server's threads, so it must not block. Its futures may
 * complete on any thread.
 */
public interface Handler {
  /** A HEAD request's body is left out by the server, and never read. */
  CompletableFuture<Response> handle(Request request, Exchange exchange);

  /** Whether it may ask for {@link Exchange#body}. If not, a body is dropped as it comes. */
  default boolean takesBody(Request request) {
    return false;
  }

  /** The response for an error that the server finds itself, such as a malformed request. */
  default Response error(int status, String message) {
    return Response.of(status, "text/plain; charset=utf-8", message + "\n");
  }

  /** A client was refused or cut off by a limit. */
  default void onOverload(Overload reason) {}

  /** A fault in the handler or a body. The client is told nothing of the cause. */
  default void onFailure(Throwable cause) {}
}
