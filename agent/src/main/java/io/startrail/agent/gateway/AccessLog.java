package io.startrail.agent.gateway;

import io.startrail.cache.store.RotatedLog;
import io.startrail.cache.text.Failures;
import io.startrail.cache.text.Messages;
import io.startrail.http.Served;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes a line for each response to one file, on a thread of its own. The gateway's threads only
 * add to a queue, so a slow or full disk costs lines and never a response. Thread-safe.
 */
final class AccessLog implements AutoCloseable {
  static final int QUEUE_BYTES = 2 << 20;

  /** A busy gateway's lines go in batches, and do not each wake the writer. */
  private static final Duration BETWEEN_WRITES = Duration.ofMillis(20);

  private static final Duration BETWEEN_ATTEMPTS = Duration.ofSeconds(1);
  private static final Duration DROPS_ARE_SHOWN = Duration.ofMinutes(1);
  private static final long CLOSE_MILLIS = 500;

  private final Path path;
  private final RotatedLog file;
  private final LongConsumer onDropped;
  private final Queue<byte[]> queue = new ConcurrentLinkedQueue<>();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final Thread writer;

  private volatile long maxBytes;
  private volatile boolean idle;
  private volatile boolean closed;
  private volatile @Nullable String failure;
  private volatile long lastOverflow = System.nanoTime() - DROPS_ARE_SHOWN.toNanos();

  /** True at first too, so that a wrong path is reported before the first request. */
  private boolean mustOpen = true;

  private AccessLog(Path path, long maxBytes, LongConsumer onDropped) {
    this.path = path;
    this.maxBytes = maxBytes;
    this.onDropped = onDropped;
    file = new RotatedLog(path);
    writer = new Thread(this::writeUntilClosed, "startrail-access-log");
    writer.setDaemon(true);
  }

  /** {@code onDropped} is given each number of lines that were lost, on any thread. */
  static AccessLog start(Path path, long maxBytes, LongConsumer onDropped) {
    AccessLog log = new AccessLog(path, maxBytes, onDropped);
    log.writer.start();
    return log;
  }

  Path path() {
    return path;
  }

  void limitTo(long bytes) {
    maxBytes = bytes;
  }

  void add(Served served) {
    byte[] line = AccessLine.of(served, Instant.now());
    if (queuedBytes.addAndGet(line.length) > QUEUE_BYTES || closed) {
      queuedBytes.addAndGet(-line.length);
      lastOverflow = System.nanoTime();
      onDropped.accept(1);
      return;
    }
    queue.add(line);
    if (idle) {
      LockSupport.unpark(writer);
    }
  }

  /** Why lines are being lost, or null. */
  @Nullable String problem() {
    String cause = failure;
    if (cause != null) {
      return "the access log cannot be written: %s; mend that, or change Startrail.Gateway.AccessLog"
          .formatted(Messages.escape(cause));
    }
    return System.nanoTime() - lastOverflow < DROPS_ARE_SHOWN.toNanos()
        ? "the access log is losing lines, as %s takes them too slowly".formatted(path)
        : null;
  }

  /** Waits briefly for the last lines to be written. */
  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(writer);
    try {
      writer.join(CLOSE_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void writeUntilClosed() {
    while (!closed) {
      writeQueued();
      rest(BETWEEN_WRITES);
      idle = true;
      if (queue.isEmpty()) {
        rest(BETWEEN_ATTEMPTS);
      }
      idle = false;
    }
    writeQueued();
  }

  private void rest(Duration time) {
    // A host may interrupt every thread, and parking would then spin.
    Thread.interrupted();
    if (!closed) {
      LockSupport.parkNanos(time.toNanos());
    }
  }

  private void writeQueued() {
    List<byte[]> lines = new ArrayList<>();
    long bytes = 0;
    try {
      for (byte[] line = queue.poll(); line != null; line = queue.poll()) {
        bytes += line.length;
        lines.add(line);
      }
      // Only a write of lines shows that a full disk has room again.
      if (!lines.isEmpty()) {
        file.append(lines, maxBytes);
      } else if (mustOpen) {
        file.touch();
      } else {
        return;
      }
      mustOpen = false;
      failure = null;
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      mustOpen = e instanceof FileNotFoundException;
      failure = mustOpen ? Failures.describe(e) : path + " (" + reasonOf(e) + ")";
      onDropped.accept(lines.size());
    } finally {
      queuedBytes.addAndGet(-bytes);
    }
  }

  /** A refused rename has only its paths for a message. */
  private static String reasonOf(Throwable failure) {
    return failure instanceof AccessDeniedException
        ? "its directory does not allow renaming it"
        : Failures.describe(failure);
  }
}
