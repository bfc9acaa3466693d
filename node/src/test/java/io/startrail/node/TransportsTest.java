package io.startrail.node;

import static io.startrail.node.Nodes.add;
import static io.startrail.node.Nodes.bytes;
import static io.startrail.node.Nodes.done;
import static io.startrail.node.Nodes.link;
import static io.startrail.node.Nodes.read;
import static io.startrail.node.Nodes.until;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.Cid;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Protocol;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every transport must do, between real nodes on loopback. */
class TransportsTest {
  private static final String TCP = "/ip4/127.0.0.1/tcp/0";
  private static final String QUIC = "/ip4/127.0.0.1/udp/0/quic-v1";
  private static final String WS = "/ip4/127.0.0.1/tcp/0/ws";
  private static final Protocol ECHO = Protocol.prefixed("/echo", 1024);

  @RegisterExtension final Nodes nodes = new Nodes();

  private Node listeningAt(String... addresses) throws IOException {
    return nodes.start(builder -> builder.listen(List.of(addresses)));
  }

  private static <T> T onLoop(Node node, Callable<T> task) throws Exception {
    return done(
        node.switchboard()
            .loop
            .call(
                () -> {
                  try {
                    return completedFuture(task.call());
                  } catch (Exception e) {
                    return CompletableFuture.failedFuture(e);
                  }
                }));
  }

  private static Multiaddr firstAddress(Node node) {
    return Multiaddr.parse(node.addresses().get(0)).withoutPeer();
  }

  private static AddressKind dial(Node from, Node to, Multiaddr... addresses) throws Exception {
    Switchboard board = from.switchboard();
    done(board.loop.call(() -> board.swarm.connect(new PeerAddress(to.id(), List.of(addresses)))));
    return onLoop(from, () -> board.swarm.addressOf(to.id()).addresses().get(0).kind());
  }

  @ParameterizedTest
  @ValueSource(strings = {QUIC, WS})
  void filesPassInBothDirections(String address) throws Exception {
    Node listener = listeningAt(address);
    Node dialler = listeningAt();
    Cid down = add(listener, bytes(9 << 20, 1), 1 << 20).root();
    Cid up = add(dialler, bytes(3 << 20, 2), 10_000).root();

    link(dialler, listener);

    assertThat(read(dialler, down)).isEqualTo(bytes(9 << 20, 1));
    assertThat(read(listener, up)).isEqualTo(bytes(3 << 20, 2));
  }

  @ParameterizedTest
  @ValueSource(strings = {QUIC, WS})
  void anotherPeerAtTheAddressIsRefused(String address) throws Exception {
    Node listener = listeningAt(address);
    Node dialler = listeningAt();

    assertThatThrownBy(() -> dial(dialler, listeningAt(), firstAddress(listener)))
        .hasMessageContaining(listener.id().toString());
    assertThat(dialler.peers()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {QUIC, WS})
  void aNodeThatStopsTellsItsPeersAndFreesItsPort(String address) throws Exception {
    Node listener = listeningAt(address);
    Node dialler = listeningAt();
    String bound = firstAddress(listener).toString();
    link(dialler, listener);

    listener.close();

    until(() -> dialler.peers().isEmpty());
    link(dialler, listeningAt(bound));
  }

  @ParameterizedTest
  @ValueSource(strings = {QUIC, WS})
  void manyMoreStreamsThanMayBeOpenEndInEveryWay(String address) throws Exception {
    Node listener = listeningAt(address);
    Node dialler = listeningAt();
    onLoop(listener, () -> serveEcho(listener));
    link(dialler, listener);

    for (int round = 0; round < 12; round++) {
      List<CompletableFuture<byte[]>> replies = new ArrayList<>();
      for (int i = 0; i < 100; i++) {
        boolean resets = i % 2 == 0;
        CompletableFuture<byte[]> reply = new CompletableFuture<>();
        replies.add(reply);
        onLoop(dialler, () -> ask(dialler, listener, resets, reply));
      }
      for (CompletableFuture<byte[]> reply : replies) {
        assertThat(done(reply)).isEqualTo(bytes(100, 1));
      }
    }

    // Bitswap and the DHT may each keep a stream.
    until(() -> onLoop(listener, listener.switchboard().swarm::streamCount) < 5);
    until(() -> onLoop(dialler, dialler.switchboard().swarm::streamCount) < 5);
  }

  private static Node serveEcho(Node node) {
    node.switchboard().swarm.serve(ECHO, MessageStream::post);
    return node;
  }

  private static MessageStream ask(
      Node from, Node to, boolean resets, CompletableFuture<byte[]> reply) throws IOException {
    Protocol.Receiver receiver =
        (stream, echoed) -> {
          if (resets) {
            stream.reset("the test is done with it");
          } else {
            stream.close();
          }
          reply.complete(echoed);
        };
    MessageStream stream = from.switchboard().swarm.open(to.id(), ECHO, receiver);
    stream.post(bytes(100, 1));
    return stream;
  }

  @Test
  void quicDialsLeaveFromTheListeningPortWhichStillAccepts() throws Exception {
    Node node = listeningAt(QUIC);
    Node dialled = listeningAt(QUIC);

    link(node, dialled);
    link(listeningAt(), node);

    assertThat(node.switchboard().swarm.infoOf(dialled.id()).observed())
        .isEqualTo(firstAddress(node));
    assertThat(node.peers()).hasSize(2);
  }

  @Test
  void tcpAndWebSocketsShareAPort() throws Exception {
    Node first = listeningAt(TCP);
    Multiaddr tcp = firstAddress(first);
    Multiaddr ws = Multiaddr.parse(tcp + "/ws");
    first.close();
    Node listener = listeningAt(tcp.toString(), ws.toString());

    assertThat(dial(listeningAt(), listener, tcp)).isEqualTo(AddressKind.TCP);
    assertThat(dial(listeningAt(), listener, ws)).isEqualTo(AddressKind.WS);
  }

  @Test
  void tcpWinsTheRaceWhereQuicGetsNoAnswer() throws Exception {
    Node listener = listeningAt(TCP);
    try (DatagramSocket silent = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      Multiaddr quic = Multiaddr.quic(silent.getLocalAddress(), silent.getLocalPort());

      assertThat(dial(listeningAt(), listener, firstAddress(listener), quic))
          .isEqualTo(AddressKind.TCP);
    }
  }

  @Test
  void aFailedDialNamesEachAddressWithItsCause() throws Exception {
    Node gone = listeningAt(TCP);
    Multiaddr closed = firstAddress(gone);
    Multiaddr notWebSocket = Multiaddr.parse(firstAddress(listeningAt(TCP)) + "/ws");
    gone.close();

    assertThatThrownBy(() -> dial(listeningAt(), gone, closed, notWebSocket))
        .hasMessageContaining(closed + ": connection refused")
        .hasMessageContaining(notWebSocket + ": ");
  }
}
