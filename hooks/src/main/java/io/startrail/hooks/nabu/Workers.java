package io.startrail.hooks.nabu;

import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.Guard;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/**
 * One node's threads for the calls into Nabu that may block, and its timer. They are never
 * interrupted: that would close the file under Nabu's H2 database.
 */
final class Workers {
  private static final int THREADS = 4;
  private static final int QUEUE = 8192;
  private static final long IDLE_SECONDS = 10;

  private final Guard guard;
  private final ThreadPoolExecutor pool =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          IDLE_SECONDS,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(QUEUE),
          daemons("startrail-nabu"));
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, daemons("startrail-nabu-timer"));

  Workers(Guard guard) {
    this.guard = guard;
    pool.allowCoreThreadTimeOut(true);
    timer.setRemoveOnCancelPolicy(true);
  }

  /** Fails if too many calls are waiting. A call cancelled while it waits is not made. */
  <T> CompletableFuture<T> call(Supplier<T> call) {
    try {
      return CompletableFuture.supplyAsync(call, pool);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** For a call that gives a future, which is the host's and so is never cancelled. */
  <T> CompletableFuture<T> begin(Supplier<CompletableFuture<T>> call) {
    record Begun<T>(CompletableFuture<T> future) {}
    return Futures.flatMap(call(() -> new Begun<>(call.get())), begun -> begun.future.copy());
  }

  /** Runs the action after the delay, unless the future has ended by then. */
  void unlessDone(CompletableFuture<?> future, Duration delay, Runnable action) {
    try {
      Future<?> alarm = timer.schedule(guarded(action), delay.toNanos(), TimeUnit.NANOSECONDS);
      Futures.whenDone(future, () -> alarm.cancel(false));
    } catch (RejectedExecutionException e) {
      future.completeExceptionally(e);
    }
  }

  <T> CompletableFuture<T> within(Duration limit, CompletableFuture<T> future) {
    unlessDone(future, limit, () -> future.completeExceptionally(new TimeoutException()));
    return future;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It runs until close, and reports its failures.
  void every(Duration period, Runnable action) {
    timer.scheduleWithFixedDelay(
        guarded(action), period.toNanos(), period.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** Deadlines still pass after this, so that no thread is left waiting on one. */
  void close() {
    timer.shutdown();
    pool.shutdown();
    pool.getQueue().clear();
  }

  private Runnable guarded(Runnable action) {
    return () -> guard.run("a timer of the Nabu binding", action);
  }

  private static ThreadFactory daemons(String name) {
    return task -> {
      Thread thread = new Thread(task, name);
      thread.setDaemon(true);
      return thread;
    };
  }
}
