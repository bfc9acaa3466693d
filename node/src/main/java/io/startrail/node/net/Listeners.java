package io.startrail.node.net;

import static java.util.Objects.requireNonNull;

import io.netty.util.NetUtil;
import io.startrail.addresses.Multiaddr;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Binds a node's addresses, and remembers those that failed. Java cannot keep a socket on the IPv6
 * wildcard from taking its port on IPv4 too, so that socket stands in for the IPv4 addresses with
 * the same port, and IPv4 connections that no address asked for are turned away.
 */
final class Listeners {
  private final Transport transport;
  private final List<Multiaddr> wanted = new ArrayList<>();
  private final Map<Multiaddr, InetSocketAddress> bound = new LinkedHashMap<>();
  private volatile Map<String, String> failures = Map.of();

  Listeners(Transport transport) {
    this.transport = transport;
  }

  void add(List<Multiaddr> addresses) {
    wanted.addAll(addresses);
    bindMissing();
  }

  void bindMissing() {
    Map<String, String> failed = new LinkedHashMap<>();
    List<Multiaddr> dualStackFirst = new ArrayList<>(wanted);
    dualStackFirst.sort(Comparator.comparing(address -> !isDualStack(socketOf(address))));
    for (Multiaddr address : dualStackFirst) {
      try {
        if (!bound.containsKey(address)) {
          bound.put(address, bind(socketOf(address)));
        }
      } catch (IOException e) {
        failed.put(address.toString(), String.valueOf(e.getMessage()));
      }
    }
    failures = Collections.unmodifiableMap(failed);
  }

  /** In the order in which they were asked for, with their real ports. */
  List<InetSocketAddress> bound() {
    return wanted.stream().distinct().map(bound::get).filter(Objects::nonNull).toList();
  }

  /** From any thread. */
  Map<String, String> failures() {
    return failures;
  }

  private static InetSocketAddress socketOf(Multiaddr address) {
    return requireNonNull(address.socket(), "only TCP at an IP address can be bound");
  }

  private static boolean isIp4(InetSocketAddress address) {
    return address.getAddress() instanceof Inet4Address;
  }

  private static boolean isDualStack(InetSocketAddress address) {
    return !isIp4(address) && address.getAddress().isAnyLocalAddress();
  }

  private InetSocketAddress bind(InetSocketAddress address) throws IOException {
    if (isIp4(address)
        && bound.values().stream()
            .anyMatch(other -> isDualStack(other) && other.getPort() == address.getPort())) {
      return address;
    }
    ServerSocketChannel socket = open(address);
    try {
      socket.setOption(StandardSocketOptions.SO_REUSEADDR, true).bind(address, NetUtil.SOMAXCONN);
      int port = ((InetSocketAddress) socket.getLocalAddress()).getPort();
      transport.acceptFrom(socket, this::wasAskedFor);
      return new InetSocketAddress(address.getAddress(), port);
    } catch (IOException | UnsupportedAddressTypeException e) {
      socket.close();
      throw new IOException(e.getMessage(), e);
    }
  }

  private static ServerSocketChannel open(InetSocketAddress address) throws IOException {
    try {
      return ServerSocketChannel.open(
          isIp4(address) ? StandardProtocolFamily.INET : StandardProtocolFamily.INET6);
    } catch (UnsupportedOperationException e) {
      throw new IOException("this machine has no IPv6", e);
    }
  }

  private boolean wasAskedFor(InetSocketAddress local) {
    return bound.values().stream().anyMatch(listener -> covers(listener, local));
  }

  private static boolean covers(InetSocketAddress listener, InetSocketAddress local) {
    InetAddress ip = listener.getAddress();
    return listener.getPort() == local.getPort()
        && isIp4(listener) == isIp4(local)
        && (ip.isAnyLocalAddress() || ip.equals(local.getAddress()));
  }
}
