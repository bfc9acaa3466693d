package io.startrail.node.loop;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.netty.channel.EventLoop;
import io.startrail.common.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/**
 * One node's share of an event loop, and its clock. Nodes may share the thread, so stopping
 * silences this node's tasks and leaves the thread running.
 */
public final class Loop implements Executor {
  private final EventLoop thread;
  private final double speed;
  private final long origin = System.nanoTime();
  private final Set<CompletableFuture<?>> calls = ConcurrentHashMap.newKeySet();
  private volatile boolean stopped;

  public interface Timer {
    void cancel();
  }

  public Loop(EventLoop thread, double speed) {
    this.thread = thread;
    this.speed = speed;
  }

  public EventLoop thread() {
    return thread;
  }

  /** Nanoseconds since the loop was made, by the node's clock. */
  public long now() {
    return (long) ((System.nanoTime() - origin) * speed);
  }

  /**
   * Stretches a timeout so that it keeps its real length when the clock is sped up. This is for
   * timeouts that guard against dead peers, which a busy processor would otherwise trip.
   */
  public Duration unhurried(Duration timeout) {
    return Duration.ofNanos((long) (timeout.toNanos() * Math.max(1, speed)));
  }

  public boolean elapsed(long since, Duration span) {
    return now() - since >= span.toNanos();
  }

  @Override
  public void execute(Runnable task) {
    try {
      thread.execute(guarded(task));
    } catch (RejectedExecutionException threadHasEnded) {
      stop();
    }
  }

  public Timer after(Duration delay, Runnable task) {
    if (stopped) {
      return () -> {};
    }
    long nanos = (long) (NANOSECONDS.convert(delay) / speed);
    Future<?> scheduled = thread.schedule(guarded(task), nanos, NANOSECONDS);
    return () -> scheduled.cancel(false);
  }

  /** Repeats until the node stops. */
  public void every(Duration period, Runnable task) {
    after(
        period,
        () -> {
          every(period, task);
          task.run();
        });
  }

  /** Fails the future with a {@link TimeoutException} unless it ends in time. */
  public void limit(CompletableFuture<?> future, Duration time, Supplier<String> what) {
    Timer timer =
        after(
            time,
            () ->
                future.completeExceptionally(
                    new TimeoutException(what.get() + " took over " + time.toMillis() + " ms")));
    Futures.after(future, timer::cancel);
  }

  /**
   * The way in from other threads: starts an operation on the loop, in call order. Cancelling the
   * result cancels the operation there, and stopping the node fails it.
   */
  @SuppressWarnings("CollectionUndefinedEquality") // Futures are compared by identity.
  public <T> CompletableFuture<T> call(Supplier<CompletableFuture<T>> operation) {
    CompletableFuture<T> result = new CompletableFuture<>();
    calls.add(result);
    Futures.after(result, () -> calls.remove(result));
    execute(() -> run(operation, result));
    if (stopped) {
      abandon(result);
    }
    return result;
  }

  private <T> void run(Supplier<CompletableFuture<T>> operation, CompletableFuture<T> result) {
    if (result.isDone()) {
      return;
    }
    try {
      CompletableFuture<T> running = operation.get();
      Futures.forward(running, result);
      Futures.after(
          result,
          () -> {
            if (!running.isDone()) {
              execute(() -> running.cancel(false));
            }
          });
    } catch (RuntimeException e) {
      result.completeExceptionally(e);
    }
  }

  public boolean isStopped() {
    return stopped;
  }

  public void stop() {
    stopped = true;
    List.copyOf(calls).forEach(Loop::abandon);
  }

  private static void abandon(CompletableFuture<?> call) {
    call.completeExceptionally(new IOException("the node has stopped"));
  }

  private Runnable guarded(Runnable task) {
    return () -> {
      try {
        if (!stopped) {
          task.run();
        }
      } catch (RuntimeException bug) {
        Futures.report(bug);
      }
    };
  }
}
