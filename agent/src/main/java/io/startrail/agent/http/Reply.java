package io.startrail.agent.http;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * A response that may have to wait. The server renders it on its own thread once the future is
 * done, or once it has waited long enough, so the future's thread does none of that work.
 */
public record Reply(CompletableFuture<?> ready, Supplier<Response> render) {
  public static Reply now(Response response) {
    return new Reply(CompletableFuture.completedFuture(response), () -> response);
  }
}
