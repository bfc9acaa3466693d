package io.startrail.node.net;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.SocketChannel;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.List;

final class Sockets {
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

  /** Where peers can reach a bound socket: a wildcard stands for each interface of its family. */
  static List<Multiaddr> reachableAt(Multiaddr asked, int boundPort) throws SocketException {
    if (!asked.ip().isAnyLocalAddress()) {
      return List.of(new Multiaddr(asked.ip(), boundPort));
    }
    return NetworkInterface.networkInterfaces()
        .flatMap(NetworkInterface::inetAddresses)
        .filter(ip -> ip.getClass() == asked.ip().getClass() && !ip.isLinkLocalAddress())
        .map(ip -> new Multiaddr(ip, boundPort))
        .toList();
  }
}
