package io.startrail.publish.car;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * The heap for blocks that have been read and not yet written, shared by all of a node's uploads.
 * They get it in the order in which they asked, and one gets it whatever the size if no other holds
 * any. At most one for each request waits. Thread-safe.
 */
public final class UploadMemory {
  /** What a lease usually has. Two fit any size, so that one is read while the last is written. */
  static final int BATCH_BYTES = 512 << 10;

  private static final long MOST_USEFUL_BYTES = 32 << 20;

  private final Set<Lease> waiting = new LinkedHashSet<>();
  private long mostBytes = 2L * BATCH_BYTES;
  private long taken;

  /** What to set aside of the budget of a node that takes publishers' uploads. */
  public static long partOf(long budgetBytes) {
    return Math.min(MOST_USEFUL_BYTES, budgetBytes / 8);
  }

  public synchronized void resize(long bytes) {
    mostBytes = Math.max(2L * BATCH_BYTES, bytes);
    serve();
  }

  /** Some of the memory, or a place in the line for it. */
  final class Lease {
    final CompletableFuture<Void> granted = new CompletableFuture<>();
    final long bytes;
    private boolean isHeld;

    private Lease(long bytes) {
      this.bytes = bytes;
    }

    /** May be called again, to no effect. */
    void giveBack() {
      synchronized (UploadMemory.this) {
        waiting.remove(this);
        taken -= isHeld ? bytes : 0;
        isHeld = false;
        serve();
      }
    }
  }

  /** The lease is granted under a lock, so whoever waits for it must only post a task. */
  synchronized Lease ask(long bytes) {
    Lease lease = new Lease(bytes);
    waiting.add(lease);
    serve();
    return lease;
  }

  synchronized long taken() {
    return taken;
  }

  private void serve() {
    while (!waiting.isEmpty()) {
      Lease next = waiting.iterator().next();
      if (taken > 0 && taken + next.bytes > mostBytes) {
        return;
      }
      waiting.remove(next);
      taken += next.bytes;
      next.isHeld = true;
      next.granted.complete(null);
    }
  }
}
