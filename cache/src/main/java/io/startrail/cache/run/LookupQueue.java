package io.startrail.cache.run;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs slow DHT and DNS lookups a few at a time, so that many sites do not flood the host. Callers
 * bound what waits here: a site has at most five lookups open, and other names have quotas.
 */
public final class LookupQueue {
  private static final int AT_ONCE = 8;
  private static final long TIMEOUT = TimeUnit.MINUTES.toNanos(2);

  private final Loop loop;
  private final Queue<Runnable> waiting = new ArrayDeque<>();
  private int running;

  public LookupQueue(Loop loop) {
    this.loop = loop;
  }

  /** As {@link Loop#call}, once it is this lookup's turn. */
  public <T extends @Nullable Object> void call(
      Supplier<CompletableFuture<T>> start, Loop.Callback<T> callback) {
    waiting.add(
        () ->
            loop.call(
                start,
                TIMEOUT,
                (value, failure) -> {
                  running--;
                  proceed();
                  callback.done(value, failure);
                }));
    proceed();
  }

  /** Brings what a running lookup finds to the loop's thread. */
  public <T> Consumer<T> onLoop(Consumer<T> onFound) {
    return found -> loop.post(() -> onFound.accept(found));
  }

  private void proceed() {
    while (running < AT_ONCE && !waiting.isEmpty()) {
      running++;
      waiting.remove().run();
    }
  }
}
