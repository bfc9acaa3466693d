package io.startrail.node.loop;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Helpers for futures. Unlike those of {@link CompletableFuture}, they report an exception in a
 * callback instead of hiding it, and pass cancellation on to the work underneath.
 */
public final class Futures {
  private Futures() {}

  public static <T> void when(
      CompletableFuture<T> future, Consumer<? super T> onValue, Consumer<Throwable> onFailure) {
    future
        .handle(
            (value, failure) -> {
              if (failure == null) {
                onValue.accept(value);
              } else {
                onFailure.accept(unwrap(failure));
              }
              return true;
            })
        .exceptionally(
            bug -> {
              report(unwrap(bug));
              return false;
            });
  }

  /** Runs however the future ends. */
  public static void after(CompletableFuture<?> future, Runnable action) {
    when(future, value -> action.run(), failure -> action.run());
  }

  public static <T> void forward(CompletableFuture<T> from, CompletableFuture<T> to) {
    when(from, to::complete, to::completeExceptionally);
  }

  /** Like {@code thenCompose}, but cancelling the result cancels the step that is running. */
  public static <T, R> CompletableFuture<R> then(
      CompletableFuture<T> first, Function<T, CompletableFuture<R>> next) {
    CompletableFuture<R> result = new CompletableFuture<>();
    after(result, () -> first.cancel(false));
    forward(
        first.thenCompose(
            value -> {
              CompletableFuture<R> second = next.apply(value);
              after(result, () -> second.cancel(false));
              return second;
            }),
        result);
    return result;
  }

  /** Ends when all have, and fails if one did. Cancelling it cancels them. */
  public static CompletableFuture<Void> all(List<? extends CompletableFuture<?>> futures) {
    CompletableFuture<Void> result = new CompletableFuture<>();
    forward(CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new)), result);
    after(result, () -> futures.forEach(future -> future.cancel(false)));
    return result;
  }

  /** Ends when all have, and fails with this message unless one succeeded. */
  public static CompletableFuture<Void> any(
      List<? extends CompletableFuture<?>> futures, String message) {
    CompletableFuture<Void> result = new CompletableFuture<>();
    CompletableFuture<Void> ended = all(futures);
    after(
        ended,
        () -> {
          if (futures.stream().allMatch(CompletableFuture::isCompletedExceptionally)) {
            result.completeExceptionally(new IOException(message));
          } else {
            result.complete(null);
          }
        });
    after(result, () -> ended.cancel(false));
    return result;
  }

  /**
   * Shows a bug of ours through the thread's uncaught exception handler, and lets the event loop go
   * on.
   */
  public static void report(Throwable bug) {
    Thread thread = Thread.currentThread();
    thread.getUncaughtExceptionHandler().uncaughtException(thread, bug);
  }

  private static Throwable unwrap(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }
}
