package io.startrail.retrieval.client;

import io.netty.channel.EventLoop;
import io.startrail.common.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Bounds the sockets, keeps idle ones for a while, and queues the requests that wait for one. */
final class Connections {
  static final int MOST = 64;
  static final int MOST_TO_A_SERVER = 8;

  private static final int MOST_WAITING = 1024;
  private static final Duration IDLE = Duration.ofSeconds(15);

  private record Waiter(ScopedUrl server, CompletableFuture<Connection> result) {}

  private final EventLoop thread;
  private final Dialer dialer;
  private final Deque<Waiter> waiting = new ArrayDeque<>();
  private final Deque<Connection> idle = new ArrayDeque<>();

  /** These two count dials, and connections that are in use or idle. */
  private final Map<ScopedUrl, Integer> openByServer = new HashMap<>();

  private int open;
  private boolean dispatchDue;

  Connections(EventLoop thread, Dialer dialer) {
    this.thread = thread;
    this.dialer = dialer;
  }

  CompletableFuture<Connection> take(ScopedUrl url) {
    if (waiting.size() >= MOST_WAITING) {
      return CompletableFuture.failedFuture(new IOException("too many requests are waiting"));
    }
    Waiter waiter = new Waiter(url.withPath(""), new CompletableFuture<>());
    waiting.add(waiter);
    dispatchSoon();
    return waiter.result();
  }

  void giveBack(Connection connection) {
    idle.add(connection);
    connection.closeUnlessUsedWithin(IDLE);
    dispatchSoon();
  }

  private void dispatchSoon() {
    if (!dispatchDue && !thread.isShuttingDown()) {
      dispatchDue = true;
      thread.execute(this::dispatch);
    }
  }

  private void dispatch() {
    dispatchDue = false;
    for (Waiter waiter : List.copyOf(waiting)) {
      if (waiter.result().isDone() || serve(waiter)) {
        waiting.remove(waiter);
      }
    }
  }

  /** Returns false if it has to wait on. */
  private boolean serve(Waiter waiter) {
    Connection ready = takeIdle(waiter.server());
    if (ready != null) {
      handOver(ready, waiter);
      return true;
    }
    if (openByServer.getOrDefault(waiter.server(), 0) >= MOST_TO_A_SERVER) {
      return false;
    }
    if (open >= MOST && !idle.isEmpty()) {
      idle.remove().close();
    }
    if (open >= MOST) {
      return false;
    }
    dial(waiter);
    return true;
  }

  private @Nullable Connection takeIdle(ScopedUrl server) {
    for (Iterator<Connection> latest = idle.descendingIterator(); latest.hasNext(); ) {
      Connection connection = latest.next();
      if (connection.server.equals(server)) {
        latest.remove();
        return connection;
      }
    }
    return null;
  }

  private void dial(Waiter waiter) {
    ScopedUrl server = waiter.server();
    count(server, 1);
    Futures.when(
        dialer.dial(server),
        connection -> {
          handOver(connection, waiter);
          connection
              .channel()
              .closeFuture()
              .addListener(
                  closed -> {
                    idle.remove(connection);
                    count(server, -1);
                  });
        },
        failure -> {
          count(server, -1);
          waiter.result().completeExceptionally(failure);
        });
  }

  private void handOver(Connection connection, Waiter waiter) {
    if (!waiter.result().complete(connection)) {
      giveBack(connection);
    }
  }

  private void count(ScopedUrl server, int change) {
    open += change;
    openByServer.merge(server, change, (was, more) -> was + more == 0 ? null : was + more);
    dispatchSoon();
  }
}
