package io.startrail.node.store;

import io.startrail.bitswap.Multihash;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;

/** A blockstore as the event loop uses it: slow work runs elsewhere and its result comes back. */
public final class Storage {
  private final Blockstore store;
  private final Executor worker;
  private final Executor loop;

  public Storage(Blockstore store, Executor worker, Executor loop) {
    this.store = store;
    this.worker = worker;
    this.loop = loop;
  }

  public int sizeOf(Multihash key) {
    return store.sizeOf(key);
  }

  public CompletableFuture<Optional<byte[]>> read(Multihash key) {
    return offload(() -> Optional.ofNullable(store.get(key)));
  }

  public CompletableFuture<byte[]> write(Multihash key, byte[] data) {
    return offload(
        () -> {
          store.put(key, data);
          return data;
        });
  }

  public <T> CompletableFuture<T> offload(Callable<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    try {
      worker.execute(() -> run(work, result));
    } catch (RejectedExecutionException e) {
      loop.execute(() -> result.completeExceptionally(new IOException("the disk is too busy", e)));
    }
    return result;
  }

  private <T> void run(Callable<T> work, CompletableFuture<T> result) {
    try {
      T value = work.call();
      loop.execute(() -> result.complete(value));
    } catch (Exception e) {
      loop.execute(() -> result.completeExceptionally(e));
    }
  }
}
