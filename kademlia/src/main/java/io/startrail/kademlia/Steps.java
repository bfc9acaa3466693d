package io.startrail.kademlia;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;

/** Chains futures so that cancelling the last one stops the step that is running. */
@SuppressWarnings("FutureReturnValueIgnored") // An outcome stays with the future that was given.
final class Steps {
  private Steps() {}

  /** A callback's own failure is reported, where a bare future would hide it. */
  static <T> void when(
      CompletableFuture<T> future, Consumer<? super T> onValue, Consumer<Throwable> onFailure) {
    future.whenComplete(
        (value, failure) -> {
          try {
            if (failure == null) {
              onValue.accept(value);
            } else {
              Throwable cause = failure instanceof CompletionException ? failure.getCause() : null;
              onFailure.accept(cause == null ? failure : cause);
            }
          } catch (RuntimeException bug) {
            Thread thread = Thread.currentThread();
            thread.getUncaughtExceptionHandler().uncaughtException(thread, bug);
          }
        });
  }

  static void after(CompletableFuture<?> future, Runnable action) {
    when(future, value -> action.run(), failure -> action.run());
  }

  /** The owner ends as the work does, and the work is cancelled if the owner ends first. */
  static <T> void forward(CompletableFuture<T> work, CompletableFuture<T> owner) {
    when(work, owner::complete, owner::completeExceptionally);
    cancelWith(owner, work);
  }

  static void cancelWith(CompletableFuture<?> owner, CompletableFuture<?> work) {
    after(
        owner,
        () -> {
          // Cancelling fills in a stack trace even if there is nothing left to cancel.
          if (!work.isDone()) {
            work.cancel(false);
          }
        });
  }

  static <T, R> CompletableFuture<R> then(
      CompletableFuture<T> first, Function<T, CompletableFuture<R>> next) {
    CompletableFuture<R> result = new CompletableFuture<>();
    cancelWith(result, first);
    when(first, value -> forward(next.apply(value), result), result::completeExceptionally);
    return result;
  }

  /** Ends when all have, however they do, and gives the number that succeeded. */
  static CompletableFuture<Long> all(List<? extends CompletableFuture<?>> futures) {
    CompletableFuture<Long> result = new CompletableFuture<>();
    after(
        CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new)),
        () -> result.complete(futures.stream().filter(f -> !f.isCompletedExceptionally()).count()));
    futures.forEach(future -> cancelWith(result, future));
    return result;
  }

  /** Ends when all have, and fails with this message unless one succeeded. */
  static CompletableFuture<Void> any(List<? extends CompletableFuture<?>> futures, String message) {
    return then(all(futures), succeeded -> check(succeeded > 0, message));
  }

  static CompletableFuture<Void> check(boolean holds, String otherwise) {
    return holds ? completedFuture(null) : failedFuture(new IOException(otherwise));
  }

  /** Fails the future with a {@link TimeoutException} unless it ends in time. */
  static <T> CompletableFuture<T> within(
      Scheduler scheduler, Duration limit, String what, CompletableFuture<T> future) {
    if (!future.isDone()) {
      Runnable fail =
          () ->
              future.completeExceptionally(
                  new TimeoutException(what + " took over " + limit.toSeconds() + " s"));
      after(future, scheduler.after(scheduler.unhurried(limit), fail));
    }
    return future;
  }
}
