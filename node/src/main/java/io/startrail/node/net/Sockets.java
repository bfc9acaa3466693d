package io.startrail.node.net;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioChannelOption;
import io.startrail.addresses.Multiaddr;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import jdk.net.ExtendedSocketOptions;

final class Sockets {
  private static final int KEEPALIVE_IDLE_SECONDS = 30;
  private static final int KEEPALIVE_INTERVAL_SECONDS = 10;

  private Sockets() {}

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing is left to do if closing fails.
  static void close(Channel channel) {
    channel.close();
  }

  /** Closes with a TCP reset, past any handler that would delay or flush. */
  static void abort(Channel channel) {
    if (channel instanceof SocketChannel && channel.isOpen()) {
      channel.config().setOption(ChannelOption.SO_LINGER, 0);
    }
    channel.unsafe().close(channel.voidPromise());
  }

  /** Holds a NAT's mapping open on an idle connection, and notices a peer that has vanished. */
  static void keepAlive(Channel channel) {
    channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
    channel
        .config()
        .setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPIDLE), KEEPALIVE_IDLE_SECONDS);
    channel
        .config()
        .setOption(
            NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPINTERVAL),
            KEEPALIVE_INTERVAL_SECONDS);
  }

  static InetAddress remoteIp(Channel channel) {
    return ((InetSocketAddress) channel.remoteAddress()).getAddress();
  }

  static Multiaddr remoteOf(Channel channel) {
    return Multiaddr.tcp(
        remoteIp(channel), ((InetSocketAddress) channel.remoteAddress()).getPort());
  }
}
