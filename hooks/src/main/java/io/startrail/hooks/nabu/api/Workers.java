package io.startrail.hooks.nabu.api;

import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.Guard;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/**
 * Starts the binding's threads for one node, and stops them all with it. Each kind of call into
 * Nabu gets a pool of its own, so that a slow one holds up no other.
 */
public final class Workers {
  private final Guard guard;
  private final List<Runnable> shutdowns = new CopyOnWriteArrayList<>();
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, daemons("timer"));

  public Workers(Guard guard) {
    this.guard = guard;
    timer.setRemoveOnCancelPolicy(true);
  }

  /** One thread, whose tasks must not block and are dropped at the close. */
  public ScheduledExecutorService newScheduler(String name, String nameInReports) {
    ScheduledThreadPoolExecutor scheduler =
        new ScheduledThreadPoolExecutor(1, reporting(nameInReports, daemons(name)));
    scheduler.setRemoveOnCancelPolicy(true);
    shutdowns.add(scheduler::shutdownNow);
    return scheduler;
  }

  public Pool newPool(String name, int threads) {
    Pool pool = new Pool(threads, daemons(name));
    shutdowns.add(pool::close);
    return pool;
  }

  /** Runs the action after the delay, unless the future has ended by then. */
  public void unlessDone(CompletableFuture<?> future, Duration delay, Runnable action) {
    try {
      Future<?> alarm = timer.schedule(guarded(action), delay.toNanos(), TimeUnit.NANOSECONDS);
      Futures.whenDone(future, () -> alarm.cancel(false));
    } catch (RejectedExecutionException e) {
      future.completeExceptionally(e);
    }
  }

  /** Makes the future itself fail if it has not ended in time, and returns it. */
  public <T> CompletableFuture<T> within(Duration limit, CompletableFuture<T> future) {
    unlessDone(future, limit, () -> future.completeExceptionally(new TimeoutException()));
    return future;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It runs until close, and reports its failures.
  public void every(Duration period, Runnable action) {
    timer.scheduleWithFixedDelay(
        guarded(action), period.toNanos(), period.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** As {@link #every}, for work on another thread. A period is skipped while it still runs. */
  public void everyWithoutOverlap(Duration period, Supplier<CompletableFuture<?>> start) {
    AtomicReference<CompletableFuture<?>> last = new AtomicReference<>();
    every(
        period,
        () -> {
          CompletableFuture<?> running = last.get();
          if (running == null || running.isDone()) {
            last.set(start.get());
          }
        });
  }

  /** Deadlines still pass after this, so that no thread is left waiting on one. */
  public void close() {
    timer.shutdown();
    shutdowns.forEach(Runnable::run);
  }

  private Runnable guarded(Runnable action) {
    return () -> guard.run("a timer of the Nabu binding", action);
  }

  /** Faults go to the guard, and never to a handler that the host has set. */
  private ThreadFactory reporting(String where, ThreadFactory factory) {
    return task -> {
      Thread thread = factory.newThread(task);
      thread.setUncaughtExceptionHandler(
          (failed, fault) ->
              guard.run(
                  where,
                  () -> {
                    throw new IllegalStateException(fault);
                  }));
      return thread;
    };
  }

  private static ThreadFactory daemons(String name) {
    return task -> {
      Thread thread = new Thread(task, "startrail-nabu-" + name);
      thread.setDaemon(true);
      return thread;
    };
  }
}
