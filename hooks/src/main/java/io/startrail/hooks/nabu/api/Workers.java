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

/** One node's timer and pools. Each kind of call has its pool, so a slow one holds up no other. */
public final class Workers {
  private final Guard guard;
  private final List<Pool> pools = new CopyOnWriteArrayList<>();
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, daemons("timer"));
  private final ScheduledThreadPoolExecutor dht;
  private final Pool network;

  Workers(Guard guard) {
    this.guard = guard;
    timer.setRemoveOnCancelPolicy(true);
    dht = new ScheduledThreadPoolExecutor(1, reporting(daemons("dht")));
    dht.setRemoveOnCancelPolicy(true);
    network = newPool("network", 2);
  }

  /** One thread, which never blocks. Its tasks are dropped at the close. */
  public ScheduledExecutorService dht() {
    return dht;
  }

  /** For dials, and for reading Nabu's tables of peers and records. */
  public Pool network() {
    return network;
  }

  public Pool newPool(String name, int threads) {
    Pool pool = new Pool(threads, daemons(name));
    pools.add(pool);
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

  public <T> CompletableFuture<T> within(Duration limit, CompletableFuture<T> future) {
    unlessDone(future, limit, () -> future.completeExceptionally(new TimeoutException()));
    return future;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It runs until close, and reports its failures.
  public void every(Duration period, Runnable action) {
    timer.scheduleWithFixedDelay(
        guarded(action), period.toNanos(), period.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** Deadlines still pass after this, so that no thread is left waiting on one. */
  public void close() {
    timer.shutdown();
    dht.shutdownNow();
    pools.forEach(Pool::close);
  }

  private Runnable guarded(Runnable action) {
    return () -> guard.run("a timer of the Nabu binding", action);
  }

  /** Faults go to the guard, and never to a handler that the host has set. */
  private ThreadFactory reporting(ThreadFactory factory) {
    return task -> {
      Thread thread = factory.newThread(task);
      thread.setUncaughtExceptionHandler(
          (where, fault) ->
              guard.run(
                  "the DHT",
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
