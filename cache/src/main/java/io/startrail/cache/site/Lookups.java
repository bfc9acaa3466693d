package io.startrail.cache.site;

import io.startrail.cache.run.Loop;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs the sites' DHT and DNS lookups a few at a time. A site has at most five waiting. */
final class Lookups {
  private static final int AT_ONCE = 8;
  private static final long TIMEOUT = TimeUnit.MINUTES.toNanos(2);

  private final Loop loop;
  private final Queue<Runnable> waiting = new ArrayDeque<>();
  private int running;

  Lookups(Loop loop) {
    this.loop = loop;
  }

  <T extends @Nullable Object> void call(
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

  static String cause(@Nullable Throwable failure) {
    if (failure instanceof CompletionException) {
      return cause(failure.getCause());
    }
    return failure == null || failure instanceof CancellationException
        ? "no answer came in time"
        : Objects.requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
  }

  private void proceed() {
    while (running < AT_ONCE && !waiting.isEmpty()) {
      running++;
      waiting.remove().run();
    }
  }
}
