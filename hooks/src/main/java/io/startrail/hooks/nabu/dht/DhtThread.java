package io.startrail.hooks.nabu.dht;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.Guard;
import io.startrail.kademlia.Scheduler;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The one thread on which a node's DHTs run, which lets them do without locks. Tasks that come
 * after the node has stopped are dropped.
 */
public final class DhtThread implements Scheduler {
  private final ScheduledExecutorService thread;
  private final Guard guard;

  public DhtThread(ScheduledExecutorService thread, Guard guard) {
    this.thread = thread;
    this.guard = guard;
  }

  @Override
  public void execute(Runnable task) {
    after(0, task);
  }

  @Override
  public long now() {
    return System.nanoTime();
  }

  @Override
  public Runnable after(long nanos, Runnable task) {
    try {
      Future<?> scheduled =
          thread.schedule(() -> guard.run("the DHT", task), nanos, TimeUnit.NANOSECONDS);
      return () -> scheduled.cancel(false);
    } catch (RejectedExecutionException stopped) {
      return () -> {};
    }
  }

  /** Starts an operation on this thread. Cancelling the result cancels it there. */
  <T> CompletableFuture<T> call(Supplier<CompletableFuture<T>> operation) {
    CompletableFuture<T> result = new CompletableFuture<>();
    execute(
        () -> {
          if (!result.isDone()) {
            CompletableFuture<T> running =
                Futures.flatMap(completedFuture(operation), Supplier::get);
            Futures.whenDone(running, (value, failure) -> end(result, value, failure));
            Futures.whenDone(result, () -> execute(() -> running.cancel(false)));
          }
        });
    return result;
  }

  /** Gives a future that ends as the work does, but on this thread. */
  <T> CompletableFuture<T> adopt(CompletableFuture<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    Futures.whenDone(work, (value, failure) -> execute(() -> end(result, value, failure)));
    Futures.cancelWith(result, work);
    return result;
  }

  private static <T> void end(CompletableFuture<T> future, T value, @Nullable Throwable failure) {
    if (failure == null) {
      future.complete(value);
    } else {
      future.completeExceptionally(failure);
    }
  }
}
