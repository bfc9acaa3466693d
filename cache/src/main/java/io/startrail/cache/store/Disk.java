package io.startrail.cache.store;

import io.startrail.cache.run.Loop;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs file work off the loop. Changes run one at a time and in order, which is what puts an
 * eviction before the write that it makes room for.
 */
public final class Disk {
  @FunctionalInterface
  interface Query<T> {
    @Nullable T run() throws IOException;
  }

  @FunctionalInterface
  interface Change {
    void run() throws IOException;
  }

  public static final int SYNCS_AT_ONCE = 16;

  private final Loop loop;
  private final Executor writer;
  private final Executor readers;
  private final Executor syncers;

  public Disk(Loop loop, Executor writer, Executor readers) {
    this(loop, writer, readers, writer);
  }

  public Disk(Loop loop, Executor writer, Executor readers, Executor syncers) {
    this.syncers = syncers;
    this.loop = loop;
    this.writer = writer;
    this.readers = readers;
  }

  void change(Change change, Loop.Callback<Void> callback) {
    submit(writer, withoutResult(change), callback);
  }

  /** Runs beside the changes, which it would otherwise hold up. Completes on the loop. */
  CompletableFuture<Void> sync(Change work) {
    CompletableFuture<Void> synced = new CompletableFuture<>();
    submit(syncers, withoutResult(work), Loop.completing(synced));
    return synced;
  }

  <T> void query(Query<T> query, Loop.Callback<T> callback) {
    submit(readers, query, callback);
  }

  /** A query whose result need not wake the loop. */
  <T> CompletableFuture<T> supply(Supplier<T> query) {
    try {
      return CompletableFuture.supplyAsync(query, readers);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(new IOException("too many reads are waiting", e));
    }
  }

  private static Query<Void> withoutResult(Change change) {
    return () -> {
      change.run();
      return null;
    };
  }

  private <T> void submit(Executor executor, Query<T> work, Loop.Callback<T> callback) {
    try {
      executor.execute(
          () -> {
            try {
              T value = work.run();
              loop.post(() -> callback.done(value, null));
            } catch (IOException | RuntimeException | Error e) {
              loop.post(() -> callback.done(null, e));
            }
          });
    } catch (RejectedExecutionException e) {
      loop.post(() -> callback.done(null, e));
    }
  }
}
