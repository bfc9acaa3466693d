package io.startrail.node.transport.ws;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Channels;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.api.Transport;
import io.startrail.node.transport.tcp.SharedPorts;
import io.startrail.node.transport.tcp.TcpSockets;
import io.startrail.node.transport.upgrade.Upgrader;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** libp2p over WebSockets, at {@code /tcp/PORT/ws} and {@code /tcp/PORT/tls/ws}. */
public final class WebSocketTransport implements Transport {
  private static final Duration OPENING_TIMEOUT = Duration.ofSeconds(15);

  private final Loop loop;
  private final TcpSockets sockets;
  private final SharedPorts ports;
  private final Upgrader upgrader;
  private final WebTls tls;

  public WebSocketTransport(
      Loop loop, TcpSockets sockets, SharedPorts ports, Upgrader upgrader, WebTls tls) {
    this.loop = loop;
    this.sockets = sockets;
    this.ports = ports;
    this.upgrader = upgrader;
    this.tls = tls;
  }

  @Override
  public String name() {
    return "WebSocket";
  }

  @Override
  public boolean handles(Multiaddr address) {
    return address.kind() == AddressKind.WS || address.kind() == AddressKind.WSS;
  }

  @Override
  public CompletableFuture<Connection> dial(PeerId peer, Multiaddr address) {
    return upgrader.dial(
        peer,
        handshake ->
            sockets.connect(
                requireNonNull(address.ipAndPort()),
                socket ->
                    Futures.then(
                        limited(socket, ClientOpening.start(socket, address, tls)),
                        remote -> handshake.start(socket, remote))));
  }

  @Override
  public Endpoint listen(Multiaddr address, Acceptor acceptor) throws IOException {
    boolean secure = address.kind() == AddressKind.WSS;
    if (secure) {
      tls.loadCertificate();
    }
    InetSocketAddress bound =
        ports.listen(
            requireNonNull(address.ipAndPort()),
            secure ? SharedPorts.Opening.TLS_HANDSHAKE : SharedPorts.Opening.HTTP_GET,
            socket -> accept(socket, secure, acceptor));
    return Endpoint.direct(address.withPort(bound.getPort()));
  }

  private CompletableFuture<Connection> accept(Channel socket, boolean secure, Acceptor acceptor) {
    if (secure) {
      socket.pipeline().addLast(tls.accepting(socket.alloc()));
    }
    CompletableFuture<Connection> upgraded =
        Futures.then(
            limited(socket, ServerOpening.start(socket, secure)),
            remote -> {
              if (remote.ip() != null) {
                acceptor.onIncoming(remote);
              }
              return upgrader.inbound(socket, remote);
            });
    Futures.when(upgraded, acceptor::onConnection, failedHandshake -> {});
    return upgraded;
  }

  private CompletableFuture<Endpoint> limited(Channel socket, CompletableFuture<Endpoint> opening) {
    loop.limit(opening, loop.unhurried(OPENING_TIMEOUT), () -> "opening the WebSocket");
    Futures.when(opening, remote -> {}, failure -> Channels.close(socket));
    return opening;
  }

  @Override
  public void close(boolean abruptly) {
    sockets.closeAll(abruptly);
  }
}
