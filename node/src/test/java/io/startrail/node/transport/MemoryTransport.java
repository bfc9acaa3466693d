package io.startrail.node.transport;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.local.LocalAddress;
import io.netty.channel.local.LocalChannel;
import io.netty.channel.local.LocalServerChannel;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Channels;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.api.Transport;
import io.startrail.node.transport.upgrade.Upgrader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A transport without sockets, on Netty's in-process channels. An address such as {@code
 * /ip4/10.0.0.1/udp/1} is only a channel's name here, so a test can put a peer in any scope.
 */
public final class MemoryTransport implements Transport {
  private final Loop loop;
  private final Upgrader upgrader;
  private final Multiaddr home;
  private final List<Channel> channels = new ArrayList<>();

  /** Peers that it dials see it at {@code home}. */
  public MemoryTransport(Loop loop, Upgrader upgrader, Multiaddr home) {
    this.loop = loop;
    this.upgrader = upgrader;
    this.home = home;
  }

  @Override
  public String name() {
    return "memory";
  }

  @Override
  public boolean handles(Multiaddr address) {
    return address.toString().contains("/udp/");
  }

  @Override
  public CompletableFuture<Connection> dial(PeerId peer, Multiaddr address) {
    LocalAddress from = new LocalAddress(home + "#" + channels.size());
    ChannelFuture connecting =
        new Bootstrap()
            .group(loop.thread())
            .channel(LocalChannel.class)
            .handler(new ChannelInboundHandlerAdapter())
            .connect(new LocalAddress(address.toString()), from);
    Channel channel = connecting.channel();
    channels.add(channel);
    CompletableFuture<Connection> result = new CompletableFuture<>();
    connecting.addListener(
        done -> {
          if (done.isSuccess()) {
            Futures.forward(upgrader.outbound(channel, Endpoint.direct(address), peer), result);
          } else {
            result.completeExceptionally(done.cause());
          }
        });
    return result;
  }

  @Override
  public Endpoint listen(Multiaddr address, Acceptor acceptor) {
    channels.add(
        new ServerBootstrap()
            .group(loop.thread())
            .channel(LocalServerChannel.class)
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    channel.pipeline().addLast(new UpgradeOnceActive(acceptor));
                  }
                })
            .bind(new LocalAddress(address.toString()))
            .channel());
    return Endpoint.direct(address);
  }

  private final class UpgradeOnceActive extends ChannelInboundHandlerAdapter {
    private final Acceptor acceptor;

    UpgradeOnceActive(Acceptor acceptor) {
      this.acceptor = acceptor;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
      Channel channel = context.channel();
      String from = ((LocalAddress) channel.remoteAddress()).id();
      Endpoint remote = Endpoint.direct(Multiaddr.parse(from.substring(0, from.indexOf('#'))));
      channels.add(channel);
      acceptor.onIncoming(remote);
      Futures.when(upgrader.inbound(channel, remote), acceptor::onConnection, failure -> {});
    }
  }

  @Override
  public void close(boolean abruptly) {
    channels.forEach(Channels::close);
  }
}
