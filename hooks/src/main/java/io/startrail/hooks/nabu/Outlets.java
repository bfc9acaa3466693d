package io.startrail.hooks.nabu;

import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.HostApi;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the stream for each of a connection's messages. It is one that we open, since only Nabu
 * reads its own. It is reused until a plain Nabu would refuse more or Helia would drop it as idle,
 * and closed much later: closing is a reset, and Nabu's replies come back on it.
 */
final class Outlets {
  private static final long IDLE = TimeUnit.SECONDS.toNanos(4);
  private static final long LINGER = TimeUnit.SECONDS.toNanos(20);
  private static final long MAX_LINGER = TimeUnit.MINUTES.toNanos(2);
  private static final long REFUSAL = TimeUnit.SECONDS.toNanos(5);
  private static final int MAX_STREAMS = 16;

  private final HostApi api;
  private final Link link;
  private final Object protocol;
  private final Quota quota;
  private final Runnable onOpened;

  /** Oldest first. Only the last is written on. */
  private final Deque<Outlet> streams = new ArrayDeque<>();

  private @Nullable CompletableFuture<Outlet> opening;
  private long refusedUntil = System.nanoTime();

  Outlets(HostApi api, Link link, Object protocol, Quota quota, Runnable onOpened) {
    this.api = api;
    this.link = link;
    this.protocol = protocol;
    this.quota = quota;
    this.onOpened = onOpened;
  }

  /** Null while a stream is being opened. */
  @Nullable Outlet choose(int bytes) throws IOException {
    // The largest blocks overrun a plain Nabu's quota alone, but its own streams have none.
    Object theirs = bytes > Quota.PLAIN_STREAM_BYTES ? link.returnStream() : null;
    if (theirs != null) {
      Outlet borrowed = new Outlet(api, theirs, true);
      if (borrowed.isOpen()) {
        return borrowed;
      }
    }
    long now = System.nanoTime();
    Outlet fresh = collectOpened(now);
    if (fresh != null) {
      return fresh;
    }
    Outlet last = streams.peekLast();
    if (last != null && last.isOpen() && last.hasRoomFor(bytes) && now - last.usedAt() < IDLE) {
      return last;
    }
    if (now - refusedUntil < 0) {
      throw new IOException("the peer takes no Bitswap stream");
    }
    if (opening == null) {
      open();
    }
    return null;
  }

  /** Closes the streams that have gone quiet, and says whether any are left. */
  boolean sweep() {
    long now = System.nanoTime();
    collectOpened(now);
    boolean replying = now - link.repliedAt() < LINGER;
    streams.removeIf(
        stream -> {
          if (now - stream.usedAt() > (replying ? MAX_LINGER : LINGER)) {
            stream.close();
          }
          return !stream.isOpen();
        });
    return !streams.isEmpty();
  }

  private void open() {
    opening =
        Opened.on(api, link.connection(), protocol)
            .thenApply(
                opened -> {
                  quota.impose(opened.stream());
                  return new Outlet(api, opened.stream(), false);
                });
    Futures.whenDone(opening, onOpened);
  }

  private @Nullable Outlet collectOpened(long now) {
    CompletableFuture<Outlet> attempt = opening;
    if (attempt == null || !attempt.isDone()) {
      return null;
    }
    opening = null;
    if (attempt.isCompletedExceptionally() || !attempt.join().isOpen()) {
      refusedUntil = now + REFUSAL;
      return null;
    }
    if (streams.size() == MAX_STREAMS) {
      streams.remove().close();
    }
    streams.add(attempt.join());
    return streams.getLast();
  }
}
