package io.startrail.node.transport.tcp;

import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.channels.NetworkChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Binds the TCP ports that a node listens on.
 *
 * <p>In Java a socket on the IPv6 wildcard always takes its port on IPv4 too. So once {@code
 * [::]:4001} is bound, {@code 0.0.0.0:4001} gets no socket of its own, and its peers arrive on the
 * IPv6 one. If only {@code [::]:4001} was asked for, IPv4 peers arrive there all the same, and
 * {@link #covers} tells the caller to turn them away.
 */
public final class BoundPorts {
  private final List<InetSocketAddress> bound = new ArrayList<>();
  private final List<ServerSocketChannel> sockets = new ArrayList<>();

  /**
   * Returns the address with the port that was bound.
   *
   * @param onSocket takes over the new server socket, if the address needed one
   */
  InetSocketAddress bind(InetSocketAddress address, Consumer<ServerSocketChannel> onSocket)
      throws IOException {
    InetSocketAddress actual = sharesIp6Socket(address) ? address : bindSocket(address, onSocket);
    bound.add(actual);
    return actual;
  }

  /**
   * Opens a socket that dials from a port which the node listens on. The listeners allow that only
   * from now on: had they been bound that way, a second node could bind the port without an error.
   */
  SocketChannel openAt(InetSocketAddress listener) throws IOException {
    for (ServerSocketChannel server : sockets) {
      if (server.socket().getLocalPort() == listener.getPort()) {
        sharePort(server);
      }
    }
    SocketChannel socket = SocketChannel.open(familyOf(listener));
    try {
      sharePort(socket);
      return socket.bind(listener);
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  /** Windows has only the first of these options, and there it is enough. */
  private static void sharePort(NetworkChannel socket) throws IOException {
    socket.setOption(StandardSocketOptions.SO_REUSEADDR, true);
    if (socket.supportedOptions().contains(StandardSocketOptions.SO_REUSEPORT)) {
      socket.setOption(StandardSocketOptions.SO_REUSEPORT, true);
    }
  }

  /** Whether an accepted socket's local address matches one of the node's listen addresses. */
  boolean covers(InetSocketAddress local) {
    return bound.stream().anyMatch(listener -> covers(listener, local));
  }

  /** Whether a listen address stands for this local one. UDP has the same rules. */
  public static boolean covers(InetSocketAddress listener, InetSocketAddress local) {
    InetAddress ip = listener.getAddress();
    return listener.getPort() == local.getPort()
        && isIp4(listener) == isIp4(local)
        && (ip.isAnyLocalAddress() || ip.equals(local.getAddress()));
  }

  private boolean sharesIp6Socket(InetSocketAddress address) {
    return bound.stream().anyMatch(other -> takesIp4Of(other, address));
  }

  /** Whether a bound address is the IPv6 wildcard, and has taken the other's port on IPv4. */
  public static boolean takesIp4Of(InetSocketAddress bound, InetSocketAddress other) {
    return isIp6Wildcard(bound) && isIp4(other) && bound.getPort() == other.getPort();
  }

  private InetSocketAddress bindSocket(
      InetSocketAddress address, Consumer<ServerSocketChannel> onSocket) throws IOException {
    ServerSocketChannel socket = open(address);
    try {
      socket.setOption(StandardSocketOptions.SO_REUSEADDR, true).bind(address, NetUtil.SOMAXCONN);
      int port = ((InetSocketAddress) socket.getLocalAddress()).getPort();
      onSocket.accept(socket);
      sockets.add(socket);
      return new InetSocketAddress(address.getAddress(), port);
    } catch (IOException | UnsupportedAddressTypeException e) {
      socket.close();
      throw new IOException(e.getMessage(), e);
    }
  }

  private static ServerSocketChannel open(InetSocketAddress address) throws IOException {
    try {
      return ServerSocketChannel.open(familyOf(address));
    } catch (UnsupportedOperationException e) {
      throw new IOException("this machine has no IPv6", e);
    }
  }

  public static StandardProtocolFamily familyOf(InetSocketAddress address) {
    return isIp4(address) ? StandardProtocolFamily.INET : StandardProtocolFamily.INET6;
  }

  public static boolean isIp4(InetSocketAddress address) {
    return address.getAddress() instanceof Inet4Address;
  }

  private static boolean isIp6Wildcard(InetSocketAddress address) {
    return !isIp4(address) && address.getAddress().isAnyLocalAddress();
  }
}
