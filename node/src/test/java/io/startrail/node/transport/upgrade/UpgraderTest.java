package io.startrail.node.transport.upgrade;

import static io.startrail.node.Nodes.done;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.handler.ssl.SslHandler;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.secure.Identity;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.tcp.TcpSockets;
import io.startrail.node.transport.yamux.YamuxConnection;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The sockets are on loopback, whatever the endpoints say. */
class UpgraderTest {
  private static final Endpoint FAR = Endpoint.direct(Multiaddr.parse("/ip4/10.0.0.1/tcp/1"));
  private static final Endpoint NEAR = Endpoint.direct(Multiaddr.parse("/ip4/127.0.0.1/tcp/1"));

  /** A listener offers only Noise to a peer whose IP address it does not know. */
  private static final Endpoint REFUSED_TLS = new Endpoint(FAR.address(), null);

  private final EventLoopGroup thread =
      new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
  private final Loop loop = new Loop(thread.next(), 1);
  private final TcpSockets sockets = new TcpSockets(loop, 16);
  private final Identity dialler = Identity.generate(new Random(1));
  private final Identity listener = Identity.generate(new Random(2));
  private final Upgrader upgrader = new Upgrader(loop, dialler);
  private final List<Channel> dialled = new CopyOnWriteArrayList<>();
  private final CompletableFuture<Connection> accepted = new CompletableFuture<>();
  private InetSocketAddress address;

  @AfterEach
  void stop() {
    thread.shutdownGracefully(0, 5, SECONDS).awaitUninterruptibly();
  }

  private void listen(Endpoint seenAs) throws IOException {
    Upgrader answering = new Upgrader(loop, listener);
    address =
        sockets.listen(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
            socket -> {
              CompletableFuture<Connection> upgraded = answering.inbound(socket, seenAs);
              Futures.when(upgraded, accepted::complete, failure -> {});
              return upgraded;
            });
  }

  private Connection dial(PeerId peer, Endpoint at) throws Exception {
    return done(loop.call(() -> upgrader.dial(peer, handshake -> open(handshake, at))));
  }

  private CompletableFuture<Connection> open(Upgrader.Handshake handshake, Endpoint at) {
    return sockets.connect(
        address,
        socket -> {
          dialled.add(socket);
          return handshake.start(socket, at);
        });
  }

  private SslHandler lastTls() {
    return dialled.get(dialled.size() - 1).pipeline().get(SslHandler.class);
  }

  @Test
  void aDialUsesTlsAndAgreesOnYamuxInIt() throws Exception {
    listen(FAR);

    assertThat(dial(listener.id(), FAR).peer()).isEqualTo(listener.id());
    assertThat(done(accepted).peer()).isEqualTo(dialler.id());
    assertThat(dialled).hasSize(1);
    assertThat(lastTls().applicationProtocol()).isEqualTo(YamuxConnection.PROTOCOL);
  }

  @Test
  void aPeerWithoutTlsCostsASecondSocketOnlyOnce() throws Exception {
    listen(REFUSED_TLS);

    assertThat(dial(listener.id(), FAR).peer()).isEqualTo(listener.id());
    assertThat(dialled).extracting(Channel::isOpen).containsExactly(false, true);
    dial(listener.id(), FAR);
    assertThat(dialled).hasSize(3);
    assertThat(lastTls()).isNull();
  }

  @Test
  void anotherPeerThanTheDialledOneIsNamedAndNotDialledAgain() throws Exception {
    listen(FAR);

    assertThatThrownBy(() -> dial(Identity.generate(new Random(3)).id(), FAR))
        .hasMessageContaining("the peer there is " + listener.id());
    assertThat(dialled).hasSize(1);
    assertThat(dialled.get(0).closeFuture().await(60, SECONDS)).isTrue();
  }

  @Test
  void aDialOnLoopbackUsesNoise() throws Exception {
    listen(NEAR);

    dial(listener.id(), NEAR);
    assertThat(dialled).hasSize(1);
    assertThat(lastTls()).isNull();
  }
}
