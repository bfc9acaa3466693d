package io.startrail.retrieval.client;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.FastThreadLocalThread;
import io.startrail.addresses.Dns;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Makes GET requests on one daemon thread. Thread-safe. */
public final class HttpClient implements AutoCloseable {
  private static final long STOP_WAIT_MILLIS = 1000;

  /**
   * What a client needs.
   *
   * @param patience how long a server may be silent. A dial gets a quarter of it
   * @param memory the most bytes for all bodies that are being read
   * @param tls null to trust what the JVM trusts
   * @param onError hears of faults of the client's own
   */
  public record Setup(
      Dns dns,
      Duration patience,
      LongSupplier memory,
      @Nullable SSLContext tls,
      Consumer<Throwable> onError) {}

  private final Duration patience;
  private final EventLoopGroup threads;
  private final EventLoop thread;
  private final Connections connections;
  private final BodyMemory memory;

  public HttpClient(Setup setup) {
    ThreadFactory daemon =
        task -> {
          Thread made = new FastThreadLocalThread(task, "startrail-fetch");
          made.setDaemon(true);
          made.setUncaughtExceptionHandler((failed, cause) -> setup.onError().accept(cause));
          return made;
        };
    patience = setup.patience();
    threads = new MultiThreadIoEventLoopGroup(1, daemon, NioIoHandler.newFactory());
    thread = threads.next();
    Dialer dialer = new Dialer(thread, setup.dns(), patience.dividedBy(4), setup.tls());
    connections = new Connections(thread, dialer);
    memory = new BodyMemory(setup.memory());
  }

  /**
   * Fails with {@link StatusException} unless the status is 200, after any redirects. Cancelling
   * the result frees all that the request holds, which is how a caller bounds the wait for a
   * socket.
   */
  public <T> CompletableFuture<T> get(ScopedUrl url, String accept, Body<T> body) {
    CompletableFuture<T> result = new CompletableFuture<>();
    Exchange<T> exchange =
        new Exchange<>(thread, connections, memory.newLease(), patience, url, accept, body, result);
    try {
      thread.execute(exchange::start);
    } catch (RejectedExecutionException e) {
      result.completeExceptionally(e);
    }
    return result;
  }

  /** Cuts every connection, and waits up to a second for the thread to end. */
  @Override
  public void close() {
    threads
        .shutdownGracefully(0, STOP_WAIT_MILLIS, TimeUnit.MILLISECONDS)
        .awaitUninterruptibly(STOP_WAIT_MILLIS);
  }
}
