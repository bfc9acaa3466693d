package io.startrail.hooks.weave;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Ways to chain futures so that cancelling the result also cancels the work behind it, which the
 * JDK's {@code thenApply} and {@code thenCompose} do not.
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

  public static <T, R> CompletableFuture<R> flatMap(
      CompletableFuture<T> source, Function<T, CompletableFuture<R>> next) {
    CompletableFuture<R> result = new CompletableFuture<>();
    cancelWith(result, source);
    source
        .thenCompose(
            value -> {
              CompletableFuture<R> step = next.apply(value);
              cancelWith(result, step);
              return step;
            })
        .whenComplete(
            (value, failure) -> {
              if (failure == null) {
                result.complete(value);
              } else {
                result.completeExceptionally(failure);
              }
            });
    return result;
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
    whenDone(owner, () -> work.cancel(false));
  }

  public static void whenDone(CompletableFuture<?> future, Runnable action) {
    future.whenComplete((value, failure) -> action.run());
  }

  /** One of the value and the failure is null. */
  public static <T> void whenDone(CompletableFuture<T> future, BiConsumer<T, Throwable> action) {
    future.whenComplete(action);
  }
}
