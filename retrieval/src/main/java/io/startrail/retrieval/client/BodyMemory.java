package io.startrail.retrieval.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Shares out the memory for bodies that are being read. Each gets all that it needs or nothing, so
 * two can never wait for each other, and one alone always gets it.
 */
final class BodyMemory {
  /** No more than one read of a socket, which the number of sockets bounds. */
  private static final int UNCOUNTED_BYTES = Dialer.READ_BYTES;

  /** One body's part. */
  final class Lease {
    private int bytes;
    private CompletableFuture<@Nullable Void> granted = completedFuture(null);

    /** The result is done once the lease has this size. Zero gives it all back. */
    CompletableFuture<?> resize(int needed) {
      int counted = needed > UNCOUNTED_BYTES ? needed : 0;
      if (counted != bytes) {
        CompletableFuture<@Nullable Void> replaced = granted;
        if (!waiting.remove(this)) {
          used -= bytes;
        }
        bytes = counted;
        granted = counted == 0 ? completedFuture(null) : new CompletableFuture<>();
        if (counted > 0) {
          waiting.add(this);
        }
        grant();
        replaced.complete(null);
      }
      return granted;
    }
  }

  private final LongSupplier limit;
  private final Queue<Lease> waiting = new ArrayDeque<>();
  private long used;

  BodyMemory(LongSupplier limit) {
    this.limit = limit;
  }

  Lease newLease() {
    return new Lease();
  }

  private void grant() {
    while (!waiting.isEmpty()
        && (used == 0 || used + waiting.element().bytes <= limit.getAsLong())) {
      Lease next = waiting.remove();
      used += next.bytes;
      next.granted.complete(null);
    }
  }
}
