package io.startrail.hooks.nabu.api;

import io.startrail.hooks.weave.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Threads for one kind of call into Nabu that may block. They exist only while there is work, and
 * are never interrupted: that would close the file under Nabu's H2 database.
 */
public final class Pool {
  private static final int QUEUE = 8192;
  private static final long IDLE_SECONDS = 10;

  private final ThreadPoolExecutor threads;

  Pool(int size, ThreadFactory factory) {
    threads =
        new ThreadPoolExecutor(
            size, size, IDLE_SECONDS, TimeUnit.SECONDS, new LinkedBlockingQueue<>(QUEUE), factory);
    threads.allowCoreThreadTimeOut(true);
  }

  /** Fails if too many calls are waiting. A call cancelled while it waits is not made. */
  public <T> CompletableFuture<T> call(Supplier<T> call) {
    try {
      return CompletableFuture.supplyAsync(call, threads);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** For a call that returns a future. That future is Nabu's, so cancelling does not reach it. */
  public <T> CompletableFuture<T> begin(Supplier<CompletableFuture<T>> call) {
    record Begun<T>(CompletableFuture<T> future) {}
    return Futures.flatMap(call(() -> new Begun<>(call.get())), begun -> begun.future.copy());
  }

  void close() {
    threads.shutdown();
    threads.getQueue().clear();
  }
}
