package io.startrail.node.loop;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/** Callbacks on futures whose own failures are reported, where a bare future would hide them. */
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

  /** For faults of our own, which must be seen and must not stop the event loop. */
  public static void report(Throwable bug) {
    Thread thread = Thread.currentThread();
    thread.getUncaughtExceptionHandler().uncaughtException(thread, bug);
  }

  private static Throwable unwrap(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }
}
