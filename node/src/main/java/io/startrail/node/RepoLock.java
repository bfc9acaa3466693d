package io.startrail.node;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Keeps two nodes from running as one peer. It locks the file that Kubo does, so it also keeps the
 * node off the repo of a running Kubo. The lock ends with the process, however that ends.
 */
final class RepoLock implements AutoCloseable {
  static final RepoLock NONE = new RepoLock(null, null);

  /**
   * The lock is tried for two seconds, since the node that this one replaces may still be stopping.
   */
  private static final int TRIES = 20;

  private static final long PAUSE_NANOS = MILLISECONDS.toNanos(100);

  /**
   * The lock files that this JVM holds. They are not opened again, since closing a second channel
   * to a file would release the lock that was taken through the first.
   */
  private static final Set<Path> HELD_HERE = ConcurrentHashMap.newKeySet();

  private final @Nullable Path file;
  private final @Nullable FileChannel channel;
  private final AtomicBoolean closed = new AtomicBoolean();

  private RepoLock(@Nullable Path file, @Nullable FileChannel channel) {
    this.file = file;
    this.channel = channel;
  }

  /** A read-only repo, or a file system without locks, is guarded only within this process. */
  static RepoLock take(Path directory) throws IOException {
    Path file = directory.toRealPath().resolve("repo.lock");
    if (!HELD_HERE.add(file)) {
      throw inUse(file);
    }
    RepoLock lock = new RepoLock(file, open(file));
    if (!lock.acquire()) {
      lock.close();
      throw inUse(file);
    }
    return lock;
  }

  private static IOException inUse(Path file) {
    return new IOException(
        "another node or a Kubo daemon holds " + file + "; give this node a repo of its own");
  }

  private static @Nullable FileChannel open(Path file) {
    try {
      return Files.isRegularFile(file) || Files.notExists(file)
          ? FileChannel.open(file, CREATE, WRITE)
          : null;
    } catch (IOException readOnly) {
      return null;
    }
  }

  private boolean acquire() {
    try {
      for (int i = 0; channel != null && channel.tryLock() == null; i++) {
        if (i == TRIES) {
          return false;
        }
        LockSupport.parkNanos(PAUSE_NANOS);
      }
      return true;
    } catch (IOException noLocksHere) {
      return true;
    }
  }

  @Override
  public void close() {
    if (file == null || closed.getAndSet(true)) {
      return;
    }
    try {
      if (channel != null) {
        channel.close();
      }
    } catch (IOException e) {
      // The descriptor is gone all the same, and the lock with it.
    }
    HELD_HERE.remove(file);
  }
}
