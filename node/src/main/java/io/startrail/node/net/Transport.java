package io.startrail.node.net;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.secure.Credentials;
import io.startrail.node.secure.Identity;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A node's TCP sockets: listens, dials, and hands over each connection once it is secure. */
final class Transport {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);
  private static final Duration HANDSHAKE_TIMEOUT = Duration.ofSeconds(30);
  private static final int MAX_SOCKETS = 2048;

  private final Loop loop;
  private final PeerId self;
  private final Credentials credentials;
  private final @Nullable Links links;
  private final Map<String, Protocol.Service> services;
  private final Consumer<Connection> onConnection;
  private final Set<Channel> sockets = new HashSet<>();

  Transport(
      Loop loop,
      Identity identity,
      @Nullable Links links,
      Map<String, Protocol.Service> services,
      Consumer<Connection> onConnection) {
    this.loop = loop;
    this.self = identity.id();
    this.credentials = new Credentials(identity, Yamux.PROTOCOL);
    this.links = links;
    this.services = services;
    this.onConnection = onConnection;
  }

  /** Blocks, so it is not for the event loop. Returns where the new socket can be reached. */
  List<Multiaddr> listen(Multiaddr address) throws IOException {
    ChannelFuture bind =
        new ServerBootstrap()
            .group(loop.thread())
            .channel(NioServerSocketChannel.class)
            .option(ChannelOption.SO_REUSEADDR, true)
            .handler(initializer(this::admit))
            .childHandler(initializer(this::accept))
            .bind(address.socket())
            .awaitUninterruptibly();
    if (!bind.isSuccess()) {
      throw new IOException(
          "cannot listen on " + address + ": " + bind.cause().getMessage(), bind.cause());
    }
    int port = ((InetSocketAddress) bind.channel().localAddress()).getPort();
    return Sockets.reachableAt(address, port);
  }

  private static ChannelInitializer<Channel> initializer(Consumer<Channel> action) {
    return new ChannelInitializer<>() {
      @Override
      protected void initChannel(Channel channel) {
        action.accept(channel);
      }
    };
  }

  private void accept(Channel channel) {
    // Or one flooding peer fills a whole turn of the loop that all connections share.
    channel
        .config()
        .setRecvByteBufAllocator(new AdaptiveRecvByteBufAllocator().maxMessagesPerRead(2));
    if (admit(channel)) {
      if (links != null) {
        links.onAccepted(channel, self);
      }
      upgrade(channel, null, new CompletableFuture<>());
    }
  }

  CompletableFuture<Void> dial(PeerId peer, Multiaddr address) {
    CompletableFuture<Void> result = new CompletableFuture<>();
    ChannelFuture connect =
        new Bootstrap()
            .group(loop.thread())
            .channel(NioSocketChannel.class)
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) CONNECT_TIMEOUT.toMillis())
            .handler(new ChannelInboundHandlerAdapter())
            .connect(address.socket());
    if (!connect.isDone() && !admit(connect.channel())) {
      result.completeExceptionally(new IOException(MAX_SOCKETS + " sockets are open"));
    }
    connect.addListener(
        done -> {
          if (!done.isSuccess()) {
            result.completeExceptionally(done.cause());
            return;
          }
          if (links != null) {
            links.onDialed(connect.channel(), self, peer);
          }
          upgrade(connect.channel(), peer, result);
        });
    return result;
  }

  private boolean admit(Channel channel) {
    if (sockets.size() >= MAX_SOCKETS || loop.isStopped()) {
      Sockets.close(channel);
      return false;
    }
    sockets.add(channel);
    channel.closeFuture().addListener(closed -> sockets.remove(channel));
    return true;
  }

  private void upgrade(Channel channel, @Nullable PeerId dialed, CompletableFuture<Void> result) {
    CompletableFuture<Connection> upgraded =
        Upgrade.start(
            channel,
            credentials,
            dialed,
            peer -> new Connection(loop, channel, peer, dialed != null, services));
    loop.limit(upgraded, loop.unhurried(HANDSHAKE_TIMEOUT), () -> "the handshake");
    Futures.when(
        upgraded,
        connection -> {
          onConnection.accept(connection);
          result.complete(null);
        },
        result::completeExceptionally);
  }

  void close(boolean abruptly) {
    List.copyOf(sockets).forEach(abruptly ? Sockets::abort : Sockets::close);
  }
}
