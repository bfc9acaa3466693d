package io.startrail.kademlia;

import io.startrail.common.Futures;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;

/** The one thread on which a node's DHTs run, and its clock. */
public interface Scheduler extends Executor {
  /** Nanoseconds since any fixed moment. From any thread. */
  long now();

  /** Runs the task after a delay. Running the result cancels it. */
  Runnable after(long nanos, Runnable task);

  /**
   * Converts a wait for a peer to this clock's nanoseconds. A simulation's clock may run faster
   * than its network, and then needs more of them for the same real wait.
   */
  default long unhurried(Duration wait) {
    return wait.toNanos();
  }

  /** Fails the future with a {@link TimeoutException} unless it ends in time, and returns it. */
  default <T> CompletableFuture<T> within(
      Duration limit, String what, CompletableFuture<T> future) {
    if (!future.isDone()) {
      Runnable fail =
          () ->
              future.completeExceptionally(
                  new TimeoutException(what + " took over " + limit.toSeconds() + " s"));
      Futures.after(future, after(unhurried(limit), fail));
    }
    return future;
  }
}
