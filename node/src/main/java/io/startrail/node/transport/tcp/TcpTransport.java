package io.startrail.node.transport.tcp;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.startrail.addresses.Interfaces;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.net.Links;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.api.Transport;
import io.startrail.node.transport.upgrade.Upgrader;
import java.io.IOException;
import java.net.BindException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** libp2p over plain TCP, at addresses such as {@code /ip4/192.0.2.1/tcp/4001}. */
public final class TcpTransport implements Transport {
  private final PeerId self;
  private final TcpSockets sockets;
  private final SharedPorts ports;
  private final Upgrader upgrader;
  private final @Nullable Links links;
  private final List<InetSocketAddress> listeners = new ArrayList<>();

  public TcpTransport(
      PeerId self,
      TcpSockets sockets,
      SharedPorts ports,
      Upgrader upgrader,
      @Nullable Links links) {
    this.self = self;
    this.sockets = sockets;
    this.ports = ports;
    this.upgrader = upgrader;
    this.links = links;
  }

  @Override
  public String name() {
    return "TCP";
  }

  @Override
  public boolean handles(Multiaddr address) {
    return address.leadsToTcp();
  }

  @Override
  public CompletableFuture<Connection> dial(PeerId peer, Multiaddr address) {
    return upgrader.dial(
        peer, handshake -> connect(address, channel -> upgradeDialed(channel, peer, handshake)));
  }

  /**
   * Behind NAT it dials public peers from the port that it listens on. They then see which port the
   * NAT gives that one, which is where a hole punch must aim.
   */
  private CompletableFuture<Connection> connect(Multiaddr address, TcpSockets.Handshake handshake) {
    InetSocketAddress to = socketOf(address);
    InetSocketAddress from = address.scope() == Scope.PUBLIC ? listenerFor(to) : null;
    if (from == null || !isBehindNat(from)) {
      return sockets.connect(to, handshake);
    }
    CompletableFuture<Connection> result = new CompletableFuture<>();
    CompletableFuture<Connection> first = sockets.connectFrom(from, to, handshake);
    Futures.cancelWith(result, first);
    Futures.when(
        first,
        result::complete,
        failure -> {
          // Two ports can have only one connection between them, and the last may still be closing.
          if (result.isDone() || !(failure.getCause() instanceof BindException)) {
            result.completeExceptionally(failure);
          } else {
            CompletableFuture<Connection> second = sockets.connect(to, handshake);
            Futures.cancelWith(result, second);
            Futures.forward(second, result);
          }
        });
    return result;
  }

  /** When both ends dial at once, TCP makes one connection of the two. */
  @Override
  public CompletableFuture<Connection> punch(PeerId peer, Multiaddr address, boolean asClient) {
    InetSocketAddress to = socketOf(address);
    return sockets.connectFrom(
        listenerFor(to),
        to,
        channel ->
            asClient
                ? upgrader.outbound(channel, remoteOf(channel), peer)
                : upgrader.inbound(channel, remoteOf(channel)));
  }

  private @Nullable InetSocketAddress listenerFor(InetSocketAddress target) {
    return listeners.stream()
        .filter(listener -> inOneFamily(listener.getAddress(), target.getAddress()))
        .filter(listener -> !listener.getAddress().isLoopbackAddress())
        .findFirst()
        .orElse(null);
  }

  private static boolean isBehindNat(InetSocketAddress listener) {
    return Interfaces.expand(
            endpointAt(listener).address(), ip -> inOneFamily(ip, listener.getAddress()))
        .stream()
        .noneMatch(own -> own.scope() == Scope.PUBLIC);
  }

  private static boolean inOneFamily(InetAddress one, InetAddress other) {
    return (one instanceof Inet4Address) == (other instanceof Inet4Address);
  }

  private CompletableFuture<Connection> upgradeDialed(
      Channel channel, PeerId peer, Upgrader.Handshake handshake) {
    if (links != null) {
      links.onDialed(channel, self, peer);
    }
    return handshake.start(channel, remoteOf(channel));
  }

  @Override
  public Endpoint listen(Multiaddr address, Acceptor acceptor) throws IOException {
    InetSocketAddress bound =
        ports.listen(
            socketOf(address),
            SharedPorts.Opening.MULTISTREAM,
            channel -> upgradeAccepted(channel, acceptor));
    // Simulations run hundreds of nodes on loopback, where none of them proposes TLS.
    if (!bound.getAddress().isLoopbackAddress()) {
      upgrader.prepareTls();
    }
    listeners.add(bound);
    return endpointAt(bound);
  }

  private CompletableFuture<Connection> upgradeAccepted(Channel channel, Acceptor acceptor) {
    if (links != null) {
      links.onAccepted(channel, self);
    }
    Endpoint remote = remoteOf(channel);
    acceptor.onIncoming(remote);
    CompletableFuture<Connection> upgraded = upgrader.inbound(channel, remote);
    Futures.when(upgraded, acceptor::onConnection, failedHandshake -> {});
    return upgraded;
  }

  @Override
  public void close(boolean abruptly) {
    sockets.closeAll(abruptly);
  }

  private static InetSocketAddress socketOf(Multiaddr address) {
    return requireNonNull(address.socket(), "a socket needs an IP address and a TCP port");
  }

  private static Endpoint remoteOf(Channel channel) {
    return endpointAt((InetSocketAddress) channel.remoteAddress());
  }

  private static Endpoint endpointAt(InetSocketAddress socket) {
    return Endpoint.direct(Multiaddr.tcp(socket.getAddress(), socket.getPort()));
  }
}
