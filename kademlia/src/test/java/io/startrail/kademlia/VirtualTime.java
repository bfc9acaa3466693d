package io.startrail.kademlia;

import java.time.Duration;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.concurrent.CompletableFuture;

/** A scheduler whose clock jumps from one task to the next. */
final class VirtualTime implements Scheduler {
  private static final class Task {
    long due;
    long order;
    Runnable action;
  }

  private final PriorityQueue<Task> tasks =
      new PriorityQueue<>(
          Comparator.<Task>comparingLong(task -> task.due).thenComparingLong(task -> task.order));
  private long now;
  private long scheduled;

  @Override
  public void execute(Runnable action) {
    after(0, action);
  }

  @Override
  public long now() {
    return now;
  }

  @Override
  public Runnable after(long nanos, Runnable action) {
    Task task = new Task();
    task.due = now + nanos;
    task.order = scheduled++;
    task.action = action;
    tasks.add(task);
    return () -> task.action = null;
  }

  <T> T await(CompletableFuture<T> future) {
    while (!future.isDone()) {
      runNext();
    }
    return future.join();
  }

  Duration timeOf(Runnable work) {
    long start = now;
    work.run();
    return Duration.ofNanos(now - start);
  }

  void pass(Duration time) {
    CompletableFuture<Void> passed = new CompletableFuture<>();
    after(time.toNanos(), () -> passed.complete(null));
    await(passed);
  }

  private void runNext() {
    Task task = tasks.remove();
    if (task.action != null) {
      now = task.due;
      task.action.run();
    }
  }
}
