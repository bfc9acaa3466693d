package io.startrail.node.transport.tcp;

import static java.util.concurrent.CompletableFuture.failedFuture;
import static jdk.net.ExtendedSocketOptions.TCP_KEEPIDLE;
import static jdk.net.ExtendedSocketOptions.TCP_KEEPINTERVAL;

import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioChannelOption;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.startrail.common.Futures;
import io.startrail.node.loop.Channels;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.api.Connection;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Opens and accepts all of a node's TCP sockets, and holds them to one limit. What is spoken on a
 * socket is up to the {@link Handshake} that the caller gives.
 */
public final class TcpSockets {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);
  private static final Duration ACCEPT_PAUSE = Duration.ofSeconds(1);
  private static final int KEEPALIVE_IDLE_SECONDS = 30;
  private static final int KEEPALIVE_INTERVAL_SECONDS = 10;

  /** Makes a connection of a socket that has just opened, or closes the socket and fails. */
  public interface Handshake {
    CompletableFuture<Connection> start(Channel socket);
  }

  private final Loop loop;
  private final int limit;
  private final BoundPorts ports = new BoundPorts();
  private final Set<Channel> open = new HashSet<>();

  /** The accepted sockets whose handshake has not ended, oldest first. */
  private final Set<Channel> unauthenticated = new LinkedHashSet<>();

  public TcpSockets(Loop loop, int limit) {
    this.loop = loop;
    this.limit = limit;
  }

  /** Cancelling the result closes the socket. */
  public CompletableFuture<Connection> connect(InetSocketAddress address, Handshake handshake) {
    return connectFrom(null, address, handshake);
  }

  /** The same from an address that {@link #listen} has given, or from any port if that is null. */
  CompletableFuture<Connection> connectFrom(
      @Nullable InetSocketAddress listener, InetSocketAddress address, Handshake handshake) {
    if (!makeRoom()) {
      return failedFuture(new IOException(limit + " sockets are open"));
    }
    Channel socket;
    try {
      socket =
          listener == null ? new NioSocketChannel() : new NioSocketChannel(ports.openAt(listener));
    } catch (ChannelException e) {
      return failedFuture(new IOException("cannot open a socket: " + e.getCause(), e));
    } catch (IOException e) {
      return failedFuture(new IOException("cannot dial from its own port: " + e.getMessage(), e));
    }
    CompletableFuture<Connection> result = new CompletableFuture<>();
    socket.config().setConnectTimeoutMillis((int) CONNECT_TIMEOUT.toMillis());
    register(socket, () -> connect(socket, address, handshake, result));
    return result;
  }

  private void connect(
      Channel socket,
      InetSocketAddress address,
      Handshake handshake,
      CompletableFuture<Connection> result) {
    Futures.when(result, connection -> keepAlive(socket), failure -> Channels.close(socket));
    socket
        .connect(address)
        .addListener(
            connecting -> {
              if (connecting.isSuccess()) {
                Futures.forward(handshake.start(socket), result);
              } else {
                result.completeExceptionally(connecting.cause());
              }
            });
  }

  /** Returns the address with the port that was bound. */
  public InetSocketAddress listen(InetSocketAddress address, Handshake handshake)
      throws IOException {
    return ports.bind(address, bound -> acceptFrom(bound, handshake));
  }

  private void acceptFrom(ServerSocketChannel bound, Handshake handshake) {
    Channel server = new NioServerSocketChannel(bound);
    server.pipeline().addLast(new AcceptHandler(handshake));
    register(server, () -> {});
  }

  private final class AcceptHandler extends SimpleChannelInboundHandler<Channel> {
    private final Handshake handshake;

    AcceptHandler(Handshake handshake) {
      this.handshake = handshake;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, Channel socket) {
      if (socket.localAddress() instanceof InetSocketAddress local
          && ports.covers(local)
          && makeRoom()) {
        register(socket, () -> accept(socket, handshake));
      } else {
        socket.unsafe().closeForcibly();
      }
    }

    /** The process has most likely run out of descriptors. The kernel holds the peer meanwhile. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      context.channel().config().setAutoRead(false);
      loop.after(ACCEPT_PAUSE, () -> context.channel().config().setAutoRead(true));
    }
  }

  private void accept(Channel socket, Handshake handshake) {
    // All connections share the event loop, so a peer that floods gets only two reads at a time.
    socket
        .config()
        .setRecvByteBufAllocator(new AdaptiveRecvByteBufAllocator().maxMessagesPerRead(2));
    CompletableFuture<Connection> result = handshake.start(socket);
    unauthenticated.add(socket);
    Futures.after(result, () -> unauthenticated.remove(socket));
    Futures.when(result, connection -> keepAlive(socket), failedHandshake -> {});
  }

  /** Puts the socket on the event loop, and counts it until it closes. */
  private void register(Channel socket, Runnable onRegistered) {
    loop.thread()
        .register(socket)
        .addListener(
            registration -> {
              if (registration.isSuccess()) {
                open.add(socket);
                socket.closeFuture().addListener(closed -> open.remove(socket));
                onRegistered.run();
              }
            });
  }

  /** Sockets that say nothing must not lock peers out, so at the limit the oldest is closed. */
  private boolean makeRoom() {
    if (open.size() >= limit && !unauthenticated.isEmpty()) {
      Channels.close(unauthenticated.iterator().next());
    }
    return open.size() < limit && !loop.isStopped();
  }

  /** Holds a NAT's mapping open on an idle connection, and notices a peer that has vanished. */
  private static void keepAlive(Channel socket) {
    if (socket.isOpen()) {
      ChannelConfig config = socket.config();
      config.setOption(ChannelOption.SO_KEEPALIVE, true);
      config.setOption(NioChannelOption.of(TCP_KEEPIDLE), KEEPALIVE_IDLE_SECONDS);
      config.setOption(NioChannelOption.of(TCP_KEEPINTERVAL), KEEPALIVE_INTERVAL_SECONDS);
    }
  }

  public void closeAll(boolean abruptly) {
    List.copyOf(open).forEach(abruptly ? TcpSockets::abort : Channels::close);
  }

  /** Closes with a TCP reset, and bypasses any handler that would delay or flush. */
  private static void abort(Channel socket) {
    if (socket instanceof SocketChannel && socket.isOpen()) {
      socket.config().setOption(ChannelOption.SO_LINGER, 0);
    }
    socket.unsafe().close(socket.voidPromise());
  }
}
