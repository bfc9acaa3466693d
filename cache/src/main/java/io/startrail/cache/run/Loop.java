package io.startrail.cache.run;

import io.startrail.common.Futures;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jctools.queues.atomic.MpscAtomicArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * Runs all of a cache's logic on one thread, so that none of it needs a lock. Each turn runs the
 * queued events, then the periodic tick if it is due, then a flush that sends what they caused.
 *
 * <p>Hooks hand events over through an inbox that drops them when it is full. Results of the
 * cache's own calls come back through a second queue that loses nothing: it is bounded by the calls
 * that may be under way.
 *
 * <p>An exception ends only the task or the part that threw it. It is reported, and the turn goes
 * on.
 *
 * <p>Waking this thread costs a hook more than all its other work. So after a turn with events the
 * loop sleeps for only 2 ms, during which a hook wakes it just for events that somebody waits for.
 */
public final class Loop {
  /** The end of an asynchronous call: its value, or why there is none. */
  @FunctionalInterface
  public interface Callback<T> {
    void done(@Nullable T value, @Nullable Throwable failure);
  }

  private enum State {
    RUNNING,
    NAPPING,
    ASLEEP
  }

  private record Call(long deadline, long serial, CompletableFuture<?> future) {}

  private static final int INBOX_EVENTS = 16_384;
  private static final int EVENTS_PER_TURN = 256;
  private static final long NAP = TimeUnit.MILLISECONDS.toNanos(2);
  private static final long LONGEST_TICK = TimeUnit.SECONDS.toNanos(1);

  private final Ticker ticker;
  private final Consumer<Throwable> onError;
  // The atomic flavour, since the others use Unsafe and JDK 25 warns of that on the host's stderr.
  private final Queue<Runnable> inbox = new MpscAtomicArrayQueue<>(INBOX_EVENTS);
  private final Queue<Runnable> results = new ConcurrentLinkedQueue<>();
  private final NavigableSet<Call> calls =
      new TreeSet<>(Comparator.comparingLong(Call::deadline).thenComparingLong(Call::serial));
  private final Set<CompletableFuture<?>> unanswered = ConcurrentHashMap.newKeySet();
  private volatile State state = State.RUNNING;
  private volatile @Nullable Thread thread;
  private volatile boolean stopped;
  private volatile long lastTick = System.nanoTime();
  private long serial;
  private long now;
  private long nextTick;

  public Loop(Ticker ticker, Consumer<Throwable> onError) {
    this.ticker = ticker;
    this.onError = onError;
  }

  /** A callback that passes its value or its failure on. */
  public static <T> Callback<T> completing(CompletableFuture<T> result) {
    return (value, failure) -> {
      if (failure == null) {
        result.complete(value);
      } else {
        result.completeExceptionally(failure);
      }
    };
  }

  /** The time at which this turn began. */
  public long now() {
    return now;
  }

  /** For other threads, which may not ask {@link #now}. */
  public Ticker ticker() {
    return ticker;
  }

  /** From any thread. In real time, and about a second at most while the loop turns. */
  public Duration sinceLastTick() {
    return Duration.ofNanos(System.nanoTime() - lastTick);
  }

  /** From a hook. Returns false if the event is dropped. */
  public boolean offer(Runnable event, boolean urgent) {
    if (!inbox.offer(event)) {
      return false;
    }
    State seen = state;
    if (seen == State.ASLEEP || (urgent && seen == State.NAPPING)) {
      wake();
    }
    return true;
  }

  /**
   * From any thread. The loop runs the question, which completes the result then or later. The
   * result fails instead if the inbox is full, the question throws, or the loop stops first.
   */
  @SuppressWarnings("CollectionUndefinedEquality") // Futures are compared by identity.
  public <T extends @Nullable Object> CompletableFuture<T> ask(
      Consumer<CompletableFuture<T>> question) {
    CompletableFuture<T> result = new CompletableFuture<>();
    unanswered.add(result);
    Futures.after(result, () -> unanswered.remove(result));
    Runnable task =
        () -> {
          try {
            question.accept(result);
          } catch (RuntimeException | Error e) {
            result.completeExceptionally(e);
            throw e;
          }
        };
    if (stopped || !offer(task, true)) {
      refuse(result);
    }
    return result;
  }

  /** From any thread, for callers that bound their own number of tasks. */
  public void post(Runnable task) {
    if (!stopped) {
      results.add(task);
      if (state != State.RUNNING) {
        wake();
      }
    }
  }

  /**
   * Starts an asynchronous call, and runs the callback in a later turn, also if the call throws.
   * The call is cancelled at the timeout. Returns an action that cancels it sooner.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The dependent stage only posts.
  public <T> Runnable call(
      Supplier<CompletableFuture<T>> start, long timeout, Callback<T> callback) {
    CompletableFuture<T> future;
    try {
      future = start.get();
    } catch (RuntimeException | LinkageError e) {
      future = CompletableFuture.failedFuture(e);
    }
    Call call = new Call(now + timeout, serial++, future);
    calls.add(call);
    future.whenComplete(
        (value, failure) ->
            post(
                () -> {
                  calls.remove(call);
                  callback.done(value, failure);
                }));
    return () -> call.future().cancel(true);
  }

  /** Runs a task in a later turn, at this time or soon after. */
  public void at(long time, Runnable task) {
    call(CompletableFuture::new, time - now, (none, timeout) -> task.run());
  }

  /** Asks for a tick no later than this time. */
  public void tickBy(long time) {
    nextTick = Math.min(nextTick, time);
  }

  /** Runs the parts of a tick or a flush in order, each whether or not an earlier one throws. */
  public void runEach(Runnable... parts) {
    for (Runnable part : parts) {
      guarded(part);
    }
  }

  /** As {@link #runEach}, for parts of one kind. */
  public <T> void forEach(Iterable<T> parts, Consumer<T> action) {
    parts.forEach(part -> guarded(() -> action.accept(part)));
  }

  /** Runs what is queued, the tick if it is due, then the flush. Returns whether any was queued. */
  public boolean turn(Runnable tick, Runnable flush) {
    now = ticker.nanos();
    boolean worked = drain(results) + drain(inbox) > 0;
    while (nextDeadline() <= now) {
      Call late = calls.first();
      calls.remove(late);
      guarded(() -> late.future().cancel(true));
    }
    if (now >= nextTick) {
      nextTick = now + LONGEST_TICK;
      lastTick = System.nanoTime();
      guarded(tick);
    }
    guarded(flush);
    return worked;
  }

  /** Takes turns on the calling thread until {@link #stop}. */
  public void run(Runnable tick, Runnable flush) {
    thread = Thread.currentThread();
    while (!stopped) {
      boolean worked = turn(tick, flush);
      state = worked ? State.NAPPING : State.ASLEEP;
      if (!stopped && inbox.isEmpty() && results.isEmpty()) {
        long untilTick = ticker.toRealNanos(Math.min(nextTick, nextDeadline()) - ticker.nanos());
        LockSupport.parkNanos(worked ? Math.min(NAP, untilTick) : untilTick);
        // A host may interrupt every thread, and parking would then spin.
        Thread.interrupted();
      }
      state = State.RUNNING;
    }
    forEach(List.copyOf(calls), call -> call.future().cancel(true));
    unanswered.forEach(Loop::refuse);
    inbox.clear();
    results.clear();
  }

  public void stop() {
    stopped = true;
    wake();
  }

  private static void refuse(CompletableFuture<?> result) {
    result.completeExceptionally(new IllegalStateException("the cache is stopped or overloaded"));
  }

  private long nextDeadline() {
    return calls.isEmpty() ? Long.MAX_VALUE : calls.first().deadline();
  }

  private void wake() {
    LockSupport.unpark(thread);
  }

  private int drain(Queue<Runnable> queue) {
    int done = 0;
    for (Runnable task; done < EVENTS_PER_TURN && (task = queue.poll()) != null; done++) {
      guarded(task);
    }
    return done;
  }

  private void guarded(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      onError.accept(e);
    }
  }
}
