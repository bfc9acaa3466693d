package io.startrail.hooks.weave;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * The steps that bindings chain a host's futures with. They pass cancellation back to the work in
 * progress, as {@link io.startrail.common.Futures} does. But a callback's exception is not
 * reported, since that would print on the host's stderr.
 */
@SuppressWarnings("FutureReturnValueIgnored") // An outcome stays with the future that was given.
public final class Futures {
  private Futures() {}

  public static <T, R> CompletableFuture<R> map(
      CompletableFuture<T> source, Function<T, R> function) {
    CompletableFuture<R> result = source.thenApply(function);
    cancelWith(result, source);
    return result;
  }

  /** A failure comes wrapped in a {@code CompletionException}, as from {@code thenCompose}. */
  public static <T, R> CompletableFuture<R> flatMap(
      CompletableFuture<T> source, Function<T, CompletableFuture<R>> next) {
    return map(io.startrail.common.Futures.then(source, next), Function.identity());
  }

  /** Waits for all to end, and gives the results of those that succeeded, in order. */
  public static <T> CompletableFuture<List<T>> successes(List<CompletableFuture<T>> all) {
    CompletableFuture<List<T>> result =
        CompletableFuture.allOf(all.toArray(CompletableFuture<?>[]::new))
            .handle(
                (unused, failure) ->
                    all.stream()
                        .filter(each -> !each.isCompletedExceptionally())
                        .map(CompletableFuture::join)
                        .toList());
    all.forEach(each -> cancelWith(result, each));
    return result;
  }

  public static <T> CompletableFuture<T> recover(CompletableFuture<T> source, T onFailure) {
    CompletableFuture<T> result = source.exceptionally(failure -> onFailure);
    cancelWith(result, source);
    return result;
  }

  /** Cancels the work once the owner has ended, however it ends. */
  public static void cancelWith(CompletableFuture<?> owner, CompletableFuture<?> work) {
    io.startrail.common.Futures.cancelWith(owner, work);
  }

  public static void whenDone(CompletableFuture<?> future, Runnable action) {
    future.whenComplete((value, failure) -> action.run());
  }

  /** One of the value and the failure is null. */
  public static <T> void whenDone(CompletableFuture<T> future, BiConsumer<T, Throwable> action) {
    future.whenComplete(action);
  }
}
