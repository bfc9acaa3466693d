package io.startrail.common;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Chains futures with two things that the JDK's own methods lack. Cancelling a result cancels the
 * work behind it, so a caller who gives up on a lookup stops its requests too. And an exception in
 * a callback is reported, where the JDK would leave it in a future that nobody reads.
 */
@SuppressWarnings("FutureReturnValueIgnored") // An outcome stays with the future that was given.
public final class Futures {
  private Futures() {}

  /** The failure comes without the {@link CompletionException} that the JDK wraps it in. */
  public static <T> void when(
      CompletableFuture<T> future, Consumer<? super T> onValue, Consumer<Throwable> onFailure) {
    future.whenComplete(
        (value, failure) -> {
          try {
            if (failure == null) {
              onValue.accept(value);
            } else {
              onFailure.accept(unwrap(failure));
            }
          } catch (RuntimeException | Error bug) {
            report(bug);
          }
        });
  }

  /** Runs the action however the future ends. */
  public static void after(CompletableFuture<?> future, Runnable action) {
    when(future, value -> action.run(), failure -> action.run());
  }

  /** Ends one future as another does. Nothing passes the other way. */
  public static <T> void forward(CompletableFuture<T> from, CompletableFuture<T> to) {
    when(from, to::complete, to::completeExceptionally);
  }

  /** Cancels the work once its owner has ended, however it ends. */
  public static void cancelWith(CompletableFuture<?> owner, CompletableFuture<?> work) {
    after(
        owner,
        () -> {
          // Cancelling fills in a stack trace even if there is nothing left to cancel.
          if (!work.isDone()) {
            work.cancel(false);
          }
        });
  }

  /** Like {@code thenCompose}, but cancelling the result cancels the step that is running. */
  public static <T, R> CompletableFuture<R> then(
      CompletableFuture<T> first, Function<T, CompletableFuture<R>> next) {
    CompletableFuture<R> result = new CompletableFuture<>();
    cancelWith(result, first);
    forward(
        first.thenCompose(
            value -> {
              CompletableFuture<R> second = next.apply(value);
              cancelWith(result, second);
              return second;
            }),
        result);
    return result;
  }

  /** Ends when all have, and fails if one did. Cancelling it cancels them. */
  public static CompletableFuture<Void> all(List<? extends CompletableFuture<?>> futures) {
    CompletableFuture<Void> result = new CompletableFuture<>();
    forward(CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new)), result);
    futures.forEach(future -> cancelWith(result, future));
    return result;
  }

  /** Ends when all have, with the number that succeeded. Cancelling it cancels them. */
  public static CompletableFuture<Long> countSuccesses(
      List<? extends CompletableFuture<?>> futures) {
    CompletableFuture<Long> result = new CompletableFuture<>();
    CompletableFuture<Void> ended = all(futures);
    after(
        ended,
        () -> result.complete(futures.stream().filter(f -> !f.isCompletedExceptionally()).count()));
    cancelWith(result, ended);
    return result;
  }

  /** Ends when all have, and fails with this message unless one succeeded. */
  public static CompletableFuture<Void> any(
      List<? extends CompletableFuture<?>> futures, String message) {
    return then(countSuccesses(futures), succeeded -> check(succeeded > 0, message));
  }

  /** A step that fails with an {@link IOException} unless the condition holds. */
  public static CompletableFuture<Void> check(boolean holds, String otherwise) {
    return holds ? completedFuture(null) : failedFuture(new IOException(otherwise));
  }

  /** For faults of our own, which must be seen and must not stop the thread. */
  public static void report(Throwable bug) {
    Thread thread = Thread.currentThread();
    thread.getUncaughtExceptionHandler().uncaughtException(thread, bug);
  }

  private static Throwable unwrap(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }
}
