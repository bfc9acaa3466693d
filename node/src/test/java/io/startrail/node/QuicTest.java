package io.startrail.node;

import static io.startrail.node.Nodes.bytes;
import static io.startrail.node.Nodes.done;
import static io.startrail.node.Nodes.link;
import static io.startrail.node.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.addresses.IpText;
import io.startrail.addresses.Multiaddr;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class QuicTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  @RegisterExtension final Nodes nodes = new Nodes();

  private Node listeningAt(String... addresses) throws IOException {
    return nodes.start(builder -> builder.listen(List.of(addresses)));
  }

  private static int portOf(Node node) {
    return Multiaddr.parse(node.addresses().get(0)).port();
  }

  /** The first packet of a real dial, which nobody answers. */
  private byte[] firstPacket(Node dialler, Node pretended) throws IOException {
    try (DatagramSocket trap = new DatagramSocket(0, LOOPBACK)) {
      trap.setSoTimeout(60_000);
      var unused =
          dialler.connect(
              Multiaddr.quic(LOOPBACK, trap.getLocalPort()).withPeer(pretended.id()).toString());
      DatagramPacket packet = new DatagramPacket(new byte[2000], 2000);
      trap.receive(packet);
      return Arrays.copyOf(packet.getData(), packet.getLength());
    }
  }

  @Test
  void aFloodOfJunkAndOfHandshakesThatNeverEndLocksNobodyOut() throws Exception {
    Node node = listeningAt("/ip4/127.0.0.1/udp/0/quic-v1");
    Node before = listeningAt();
    link(before, node);
    byte[] initial = firstPacket(listeningAt(), node);
    InetSocketAddress target = new InetSocketAddress(LOOPBACK, portOf(node));
    Random random = new Random(1);

    try (DatagramSocket socket = new DatagramSocket(0, LOOPBACK)) {
      for (int i = 0; i < 3000; i++) {
        byte[] packet = i % 3 == 0 ? bytes(random.nextInt(40), i) : initial.clone();
        if (i % 3 == 1) {
          // The header is sound, and has a new connection ID.
          System.arraycopy(bytes(8, i), 0, packet, 6, 8);
        } else if (i % 3 == 2) {
          packet[random.nextInt(40)] = (byte) random.nextInt();
        }
        socket.send(new DatagramPacket(packet, packet.length, target));
      }
    }

    Node after = listeningAt();
    link(after, node);
    assertThat(node.peers()).containsExactlyInAnyOrder(before.id(), after.id());
  }

  @Test
  void bothWildcardsListenOnOnePort() throws Exception {
    assumeTrue(NetworkInterface.getByInetAddress(IpText.parse("::1")) != null);
    Node first = listeningAt("/ip6/::/udp/0/quic-v1");
    String port = "/udp/" + portOf(first) + "/quic-v1";
    first.close();
    Node node = listeningAt("/ip4/0.0.0.0" + port, "/ip6/::" + port);

    for (String host : List.of("/ip4/127.0.0.1", "/ip6/::1")) {
      done(listeningAt().connect(host + port + "/p2p/" + node.id()));
      Node other = listeningAt(host + "/udp/0/quic-v1");
      link(node, other);
      assertThat(node.switchboard().swarm.infoOf(other.id()).observed()).hasToString(host + port);
    }
    until(() -> node.peers().size() == 4);
  }
}
