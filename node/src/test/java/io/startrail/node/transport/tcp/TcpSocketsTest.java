package io.startrail.node.transport.tcp;

import static io.startrail.node.Nodes.done;
import static io.startrail.node.Nodes.until;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.api.Connection;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TcpSocketsTest {
  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
  private final Loop loop = new Loop(group.next(), 1);
  private final List<Channel> opened = new CopyOnWriteArrayList<>();

  @AfterEach
  void stop() {
    group.shutdownGracefully(0, 5, SECONDS).awaitUninterruptibly();
  }

  private CompletableFuture<Connection> endlessHandshake(Channel socket) {
    opened.add(socket);
    return new CompletableFuture<>();
  }

  private InetSocketAddress listen(TcpSockets sockets) throws Exception {
    InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    return done(
        loop.call(
            () -> {
              try {
                return completedFuture(sockets.listen(anyPort, this::endlessHandshake));
              } catch (IOException e) {
                return failedFuture(e);
              }
            }));
  }

  @Test
  void aSocketDialsFromTheListeningPortWhichNoOtherNodeCanThenTake() throws Exception {
    TcpSockets sockets = new TcpSockets(loop, 10);
    InetSocketAddress own = listen(sockets);
    try (ServerSocket peer = new ServerSocket(0, 1, own.getAddress())) {
      InetSocketAddress to = (InetSocketAddress) peer.getLocalSocketAddress();
      peer.setSoTimeout(60_000);
      var unused = loop.call(() -> sockets.connectFrom(own, to, this::endlessHandshake));
      try (Socket dialled = peer.accept();
          Socket visitor = new Socket(own.getAddress(), own.getPort())) {
        assertThat(dialled.getPort()).isEqualTo(own.getPort());
        until(() -> visitor.isConnected() && opened.size() == 2);
        assertThatThrownBy(() -> new BoundPorts().bind(own, server -> {}))
            .isInstanceOf(IOException.class);
      }
    }
  }

  @Test
  void atTheLimitTheOldestSocketWithoutAHandshakeMakesRoom() throws Exception {
    // The listening socket is one of the three.
    InetSocketAddress address = listen(new TcpSockets(loop, 3));

    try (Socket first = new Socket(address.getAddress(), address.getPort());
        Socket second = new Socket(address.getAddress(), address.getPort());
        Socket third = new Socket(address.getAddress(), address.getPort())) {
      until(() -> opened.size() == 3);

      assertThat(opened.stream().filter(Channel::isOpen).map(Channel::remoteAddress))
          .containsExactly(second.getLocalSocketAddress(), third.getLocalSocketAddress());
      assertThat(first.getInputStream().read()).isEqualTo(-1);
    }
  }

  @Test
  void aDialFailsIfNoSocketCanMakeRoom() throws Exception {
    TcpSockets sockets = new TcpSockets(loop, 1);
    InetSocketAddress own = listen(sockets);

    assertThatThrownBy(() -> done(loop.call(() -> sockets.connect(own, this::endlessHandshake))))
        .hasMessageContaining("1 sockets are open");
  }
}
