package io.startrail.hooks.weave;

import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

public final class Futures {
  private Futures() {}

  /** Like {@code thenApply}, but cancelling the result cancels the source too. */
  public static <T, R> CompletableFuture<R> map(
      CompletableFuture<T> source, Function<T, R> function) {
    CompletableFuture<R> result = source.thenApply(function);
    whenDone(result, () -> source.cancel(false));
    return result;
  }

  /** Runs the action however the future ends. */
  @SuppressWarnings("FutureReturnValueIgnored") // The outcome stays with the future that was given.
  public static void whenDone(CompletableFuture<?> future, Runnable action) {
    future.whenComplete((value, failure) -> action.run());
  }
}
