package io.startrail.retrieval.client;

import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.startrail.bitswap.MalformedException;
import io.startrail.common.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One GET, from the wait for a connection through its redirects to the end of the body. All of it
 * runs on the client's thread.
 *
 * <p>A server starts with the client's patience as its credit. Time uses the credit up, and each 8
 * KiB of the body earn a second of it back. So one rule ends both a silent server and one that
 * trickles. Time in which the client does not read is not the server's, and costs nothing.
 */
final class Exchange<T> {
  private static final long NANOS_PER_BYTE = TimeUnit.SECONDS.toNanos(1) / (8 << 10);
  private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
  private static final int MOST_REDIRECTS = 3;

  /** An error page this short is read to its end, which saves the connection. */
  private static final int MAX_SKIPPED_BYTES = 8 << 10;

  /** For the handshake and the headers. Beyond it, framing may be as large as the body. */
  private static final int MAX_OVERHEAD_BYTES = 256 << 10;

  private final EventLoop thread;
  private final Connections connections;
  private final BodyMemory.Lease memory;
  private final long patience;
  private final String accept;
  private final Body<T> body;
  private final CompletableFuture<T> result;

  private ScopedUrl url;
  private @Nullable Connection connection;
  private @Nullable HttpResponse head;
  private @Nullable Future<?> timer;
  private long deadline;
  private long pausedAt;
  private int pauses;
  private int redirects;
  private boolean retried;
  private long wireBytes;
  private long bodyBytes;

  Exchange(
      EventLoop thread,
      Connections connections,
      BodyMemory.Lease memory,
      Duration patience,
      ScopedUrl url,
      String accept,
      Body<T> body,
      CompletableFuture<T> result) {
    this.thread = thread;
    this.connections = connections;
    this.memory = memory;
    this.patience = patience.toNanos();
    this.url = url;
    this.accept = accept;
    this.body = body;
    this.result = result;
  }

  void start() {
    Futures.after(result, () -> onThread(this::release));
    request();
  }

  void onWireBytes(int count) {
    wireBytes += count;
    if (wireBytes > MAX_OVERHEAD_BYTES + 2 * bodyBytes) {
      fail(new IOException("it sends bytes that are no part of an answer"));
    }
  }

  void onPart(HttpObject part) {
    try {
      if (part.decoderResult().isFailure()) {
        throw new IOException("its answer is not valid HTTP, or is cut short");
      }
      if (part instanceof HttpResponse response) {
        onHead(response);
      }
      if (part instanceof HttpContent content && head != null) {
        onContent(head, content);
      }
    } catch (IOException | IllegalArgumentException e) {
      fail(e);
    }
  }

  void onBroken(IOException cause) {
    // A server may close an idle connection just as a request is sent on it.
    if (connection != null && connection.requests() > 1 && head == null && !retried) {
      retried = true;
      leaveConnection(false);
      request();
    } else {
      fail(cause);
    }
  }

  private void request() {
    CompletableFuture<Connection> next = connections.take(url);
    Futures.cancelWith(result, next);
    Futures.when(next, this::send, failure -> onThread(() -> fail(failure)));
  }

  private void send(Connection taken) {
    if (result.isDone()) {
      connections.giveBack(taken);
      return;
    }
    connection = taken;
    head = null;
    wireBytes = 0;
    bodyBytes = 0;
    deadline = System.nanoTime() + patience;
    watch();
    HttpRequest request =
        new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, url.path());
    request
        .headers()
        .set(HttpHeaderNames.HOST, url.authority())
        .set(HttpHeaderNames.ACCEPT, accept)
        .set(HttpHeaderNames.USER_AGENT, "startrail");
    taken.send(request, this);
  }

  private void onHead(HttpResponse response) throws IOException {
    if (connection == null || response.status().codeClass() == HttpStatusClass.INFORMATIONAL) {
      return;
    }
    head = response;
    if (response.status().equals(HttpResponseStatus.OK)) {
      String type = response.headers().get(HttpHeaderNames.CONTENT_TYPE, "").split(";", -1)[0];
      long length = HttpUtil.getContentLength(response, -1L);
      body.begin(new Body.Head(type.strip().toLowerCase(Locale.ROOT), length, connection.scope));
      pauseUntil(memory.resize(body.bytesNeeded()));
    }
  }

  private void onContent(HttpResponse response, HttpContent content) throws IOException {
    int count = content.content().readableBytes();
    boolean last = content instanceof LastHttpContent;
    boolean reusable = last && HttpUtil.isKeepAlive(response);
    bodyBytes += count;
    if (!response.status().equals(HttpResponseStatus.OK)) {
      if (last || bodyBytes > MAX_SKIPPED_BYTES) {
        redirectOrFail(response, reusable);
      }
      return;
    }
    deadline = Math.min(deadline + count * NANOS_PER_BYTE, clock() + patience);
    CompletableFuture<?> taken = body.take(content.content().nioBuffer());
    if (last || body.hasEnough()) {
      T value = body.end();
      leaveConnection(reusable);
      result.complete(value);
    } else {
      pauseUntil(taken);
      pauseUntil(memory.resize(body.bytesNeeded()));
    }
  }

  private void redirectOrFail(HttpResponse response, boolean reusable) throws IOException {
    Connection used = connection;
    leaveConnection(reusable);
    String location = response.headers().get(HttpHeaderNames.LOCATION);
    int status = response.status().code();
    if (used == null || location == null || !REDIRECTS.contains(status)) {
      throw new StatusException(status, response.headers().get(HttpHeaderNames.RETRY_AFTER));
    }
    if (redirects == MOST_REDIRECTS) {
      throw new IOException("it redirects more than " + MOST_REDIRECTS + " times");
    }
    try {
      url = url.follow(location, used.scope);
    } catch (MalformedException e) {
      throw new IOException("its redirect is refused, as " + e.getMessage(), e);
    }
    redirects++;
    request();
  }

  private void pauseUntil(CompletableFuture<?> ready) {
    if (ready.isDone() || connection == null) {
      return;
    }
    if (pauses++ == 0) {
      pausedAt = System.nanoTime();
      connection.channel().config().setAutoRead(false);
    }
    Futures.after(ready, () -> onThread(this::resume));
  }

  private void resume() {
    if (--pauses == 0 && connection != null) {
      deadline += System.nanoTime() - pausedAt;
      connection.channel().config().setAutoRead(true);
    }
  }

  /** The time, which stands still while the client does not read. */
  private long clock() {
    return pauses > 0 ? pausedAt : System.nanoTime();
  }

  private void watch() {
    long left = deadline - clock();
    if (left > 0) {
      timer = thread.schedule(this::watch, pauses > 0 ? patience : left, TimeUnit.NANOSECONDS);
    } else {
      fail(new IOException(head == null ? "it did not answer in time" : "it sends too slowly"));
    }
  }

  private void fail(Throwable cause) {
    leaveConnection(false);
    boolean elsewhere = redirects > 0 && connectionFailed(cause);
    result.completeExceptionally(
        elsewhere
            ? new IOException("it redirects to " + url.withPath("") + ": " + cause.getMessage())
            : cause);
  }

  /** Callers tell the other failures by their types. */
  private static boolean connectionFailed(Throwable cause) {
    return cause instanceof IOException && !(cause instanceof StatusException);
  }

  private void release() {
    leaveConnection(false);
    var unused = memory.resize(0);
  }

  private void leaveConnection(boolean reusable) {
    Connection used = connection;
    connection = null;
    if (timer != null) {
      timer.cancel(false);
    }
    if (used != null) {
      used.detach();
      if (reusable && used.channel().isActive()) {
        connections.giveBack(used);
      } else {
        used.close();
      }
    }
  }

  private void onThread(Runnable task) {
    try {
      thread.execute(task);
    } catch (RejectedExecutionException e) {
      // The client is closed, and with it every socket.
      result.completeExceptionally(e);
    }
  }
}
