package io.startrail.node.net;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.secure.Credentials;
import io.startrail.node.secure.Identity;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A node's TCP sockets: accepts, dials, and hands over each connection once it is secure. */
final class Transport {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);
  private static final Duration HANDSHAKE_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration ACCEPT_PAUSE = Duration.ofSeconds(1);

  private final Loop loop;
  private final PeerId self;
  private final Credentials credentials;
  private final TlsOffer tls;
  private final @Nullable Links links;
  private final Services services;
  private final Consumer<InetAddress> onAccepted;
  private final Consumer<Connection> onConnection;
  private final StreamMemory memory = new StreamMemory(Capacity.STREAM_BYTES);
  private final Set<Channel> sockets = new HashSet<>();

  /** Accepted and not yet secure, oldest first. */
  private final Set<Channel> strangers = new LinkedHashSet<>();

  Transport(
      Loop loop,
      Identity identity,
      @Nullable Links links,
      Services services,
      Consumer<InetAddress> onAccepted,
      Consumer<Connection> onConnection) {
    this.loop = loop;
    this.self = identity.id();
    this.credentials = new Credentials(identity, Yamux.PROTOCOL);
    this.tls = new TlsOffer(identity);
    this.links = links;
    this.services = services;
    this.onAccepted = onAccepted;
    this.onConnection = onConnection;
  }

  /** Takes over a bound socket. The test is of a new connection's local address. */
  void acceptFrom(ServerSocketChannel bound, Predicate<InetSocketAddress> welcome) {
    // Simulations run hundreds of nodes on loopback, where none of them proposes TLS.
    if (!bound.socket().getInetAddress().isLoopbackAddress()) {
      tls.prepare();
    }
    Channel server = new NioServerSocketChannel(bound);
    server.pipeline().addLast(new Acceptor(welcome));
    register(server, () -> track(server));
  }

  private final class Acceptor extends SimpleChannelInboundHandler<Channel> {
    private final Predicate<InetSocketAddress> welcome;

    Acceptor(Predicate<InetSocketAddress> welcome) {
      this.welcome = welcome;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, Channel channel) {
      if (channel.localAddress() instanceof InetSocketAddress local
          && welcome.test(local)
          && makeRoom()) {
        register(channel, () -> accept(channel));
      } else {
        channel.unsafe().closeForcibly();
      }
    }

    /** Out of descriptors, most likely. The connection waits in the kernel meanwhile. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      context.channel().config().setAutoRead(false);
      loop.after(ACCEPT_PAUSE, () -> context.channel().config().setAutoRead(true));
    }
  }

  private void register(Channel channel, Runnable onRegistered) {
    loop.thread()
        .register(channel)
        .addListener(
            registration -> {
              if (registration.isSuccess()) {
                onRegistered.run();
              }
            });
  }

  private void accept(Channel channel) {
    // Or one flooding peer fills a whole turn of the loop that all connections share.
    channel
        .config()
        .setRecvByteBufAllocator(new AdaptiveRecvByteBufAllocator().maxMessagesPerRead(2));
    track(channel);
    if (links != null) {
      links.onAccepted(channel, self);
    }
    onAccepted.accept(Sockets.remoteIp(channel));
    CompletableFuture<Void> secured = new CompletableFuture<>();
    strangers.add(channel);
    Futures.after(secured, () -> strangers.remove(channel));
    upgrade(channel, null, secured);
  }

  /** Cancelling closes the socket. */
  CompletableFuture<Void> dial(PeerId peer, InetSocketAddress address) {
    if (!makeRoom()) {
      return failedFuture(new IOException(Capacity.SOCKETS + " sockets are open"));
    }
    Channel channel;
    try {
      channel = new NioSocketChannel();
    } catch (ChannelException e) {
      return failedFuture(new IOException("cannot open a socket: " + e.getCause(), e));
    }
    CompletableFuture<Void> result = new CompletableFuture<>();
    channel.config().setConnectTimeoutMillis((int) CONNECT_TIMEOUT.toMillis());
    register(channel, () -> connect(channel, peer, address, result));
    return result;
  }

  private void connect(
      Channel channel, PeerId peer, InetSocketAddress address, CompletableFuture<Void> result) {
    track(channel);
    Futures.when(result, done -> {}, failure -> Sockets.close(channel));
    channel
        .connect(address)
        .addListener(
            done -> {
              if (!done.isSuccess()) {
                result.completeExceptionally(done.cause());
                return;
              }
              if (links != null) {
                links.onDialed(channel, self, peer);
              }
              upgrade(channel, peer, result);
            });
  }

  /** Sockets that say nothing must not lock peers out, so the oldest of them gives way. */
  private boolean makeRoom() {
    if (sockets.size() >= Capacity.SOCKETS && !strangers.isEmpty()) {
      Sockets.close(strangers.iterator().next());
    }
    return sockets.size() < Capacity.SOCKETS && !loop.isStopped();
  }

  private void track(Channel channel) {
    sockets.add(channel);
    channel.closeFuture().addListener(closed -> sockets.remove(channel));
  }

  private void upgrade(Channel channel, @Nullable PeerId dialed, CompletableFuture<Void> result) {
    Scope scope = Scope.of(Sockets.remoteIp(channel));
    Protocol.Offer offer = id -> services.find(id, scope);
    CompletableFuture<Connection> upgraded =
        Upgrade.start(
            channel,
            credentials,
            tls,
            dialed,
            peer -> new Connection(loop, channel, peer, dialed != null, offer, memory));
    loop.limit(upgraded, loop.unhurried(HANDSHAKE_TIMEOUT), () -> "the handshake");
    Futures.when(
        upgraded,
        connection -> {
          Sockets.keepAlive(channel);
          onConnection.accept(connection);
          result.complete(null);
        },
        result::completeExceptionally);
  }

  void close(boolean abruptly) {
    List.copyOf(sockets).forEach(abruptly ? Sockets::abort : Sockets::close);
  }
}
