package io.startrail.http;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.channels.ServerSocketChannel;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A listening socket and its daemon threads, which never wait for a client. */
public final class Server implements AutoCloseable {
  private static final long STOP_WAIT_MILLIS = 1000;

  /** Connections that the kernel holds until they are accepted. It may allow fewer. */
  private static final int BACKLOG = 4096;

  private final EventLoopGroup threads;
  private final Channel listener;
  private final InetSocketAddress address;
  private final Clients clients;
  private final AtomicReference<@Nullable Consumer<Served>> observer;

  private Server(
      EventLoopGroup threads,
      Channel listener,
      Clients clients,
      AtomicReference<@Nullable Consumer<Served>> observer) {
    this.observer = observer;
    this.threads = threads;
    this.listener = listener;
    this.address = (InetSocketAddress) listener.localAddress();
    this.clients = clients;
  }

  public static Server start(
      String threadName, InetSocketAddress address, Limits limits, Handler handler)
      throws IOException {
    ServerSocketChannel listener;
    try {
      // An IPv6 socket would take 0.0.0.0 to mean every IPv6 address too.
      listener =
          address.getAddress() instanceof Inet4Address
              ? ServerSocketChannel.open(StandardProtocolFamily.INET)
              : ServerSocketChannel.open(StandardProtocolFamily.INET6);
    } catch (UnsupportedOperationException e) {
      throw new IOException("this JVM has no IPv6", e);
    }
    try {
      return start(threadName, listener.bind(address, BACKLOG), limits, handler);
    } catch (IOException | RuntimeException | Error e) {
      listener.close();
      throw e;
    }
  }

  /** Takes over a socket that is already bound. If this throws, the caller closes it. */
  public static Server start(
      String threadName, ServerSocketChannel bound, Limits limits, Handler handler)
      throws IOException {
    Clients clients = new Clients(limits);
    AtomicReference<@Nullable Consumer<Served>> observer = new AtomicReference<>();
    EventLoopGroup threads;
    try {
      threads =
          new MultiThreadIoEventLoopGroup(
              limits.threads(), daemons(threadName, handler), NioIoHandler.newFactory());
    } catch (IllegalStateException e) {
      throw new IOException("no selector can be opened", e);
    }
    ChannelFactory<ServerChannel> adopted = () -> new NioServerSocketChannel(bound);
    ChannelFuture registered =
        new ServerBootstrap()
            .group(threads)
            .channelFactory(adopted)
            .childOption(ChannelOption.ALLOCATOR, new HeapAllocator())
            .childHandler(connections(clients, limits, handler, observer))
            .register()
            .awaitUninterruptibly();
    if (!registered.isSuccess()) {
      stop(threads);
      throw new IOException(registered.cause().getMessage(), registered.cause());
    }
    return new Server(threads, registered.channel(), clients, observer);
  }

  public InetSocketAddress address() {
    return address;
  }

  public int connections() {
    return clients.count();
  }

  /** The requests that wait for their turn. */
  public int waiting() {
    return clients.requests.waiting() + clients.largeHeads.waiting();
  }

  /** Applies to what comes next. Nothing that is open or under way is cut. */
  public void use(Capacity capacity) {
    clients.use(capacity);
  }

  /**
   * Has the end of each later response told, the server's own refusals included, or with null of
   * none. The observer is called on the server's threads, so it must not block.
   */
  public void observe(@Nullable Consumer<Served> onServed) {
    observer.set(onServed);
  }

  /** False after an error that the server could not survive. Its owner starts another. */
  public boolean isRunning() {
    return listener.isActive() && !threads.isShuttingDown();
  }

  /** Cuts every connection, and waits up to a second for the threads to end. */
  @Override
  public void close() {
    stop(threads);
  }

  private static void stop(EventLoopGroup threads) {
    threads
        .shutdownGracefully(0, STOP_WAIT_MILLIS, TimeUnit.MILLISECONDS)
        .awaitUninterruptibly(STOP_WAIT_MILLIS);
  }

  private static ChannelInitializer<SocketChannel> connections(
      Clients clients,
      Limits limits,
      Handler handler,
      AtomicReference<@Nullable Consumer<Served>> observer) {
    return new ChannelInitializer<>() {
      @Override
      protected void initChannel(SocketChannel channel) {
        Connection connection = new Connection(channel, handler, limits, clients, observer);
        channel.pipeline().addLast(new HttpResponseEncoder(), connection);
        connection.open();
      }
    };
  }

  private static ThreadFactory daemons(String name, Handler handler) {
    return task -> {
      Thread thread = new FastThreadLocalThread(task, name);
      thread.setDaemon(true);
      // Kept from the host's own handler, which may end the program.
      thread.setUncaughtExceptionHandler((failed, cause) -> handler.onFailure(cause));
      return thread;
    };
  }
}
