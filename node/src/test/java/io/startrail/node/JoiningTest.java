package io.startrail.node;

import static io.startrail.node.Nodes.done;
import static io.startrail.node.Nodes.link;
import static io.startrail.node.Nodes.until;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.addresses.Dns;
import io.startrail.addresses.Interfaces;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.node.net.PeerAddress;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Listening, announcing and dialling, as the config asks. */
class JoiningTest {
  /** Every name is this machine. */
  private static final Dns LOOPBACK_DNS =
      new Dns() {
        @Override
        public CompletableFuture<List<InetAddress>> addresses(String name) {
          return completedFuture(List.of(InetAddress.getLoopbackAddress()));
        }

        @Override
        public CompletableFuture<Txt> txt(String name) {
          return completedFuture(new Txt(List.of(), Duration.ZERO));
        }
      };

  @RegisterExtension final Nodes nodes = new Nodes();
  @TempDir Path repo;

  private Node startWith(String config) throws IOException {
    Files.writeString(repo.resolve("config"), config.replace('\'', '"'));
    return nodes.start(builder -> builder.repo(repo).dns(LOOPBACK_DNS).timeScale(50));
  }

  private static int portOf(Node node) {
    return Multiaddr.parse(node.addresses().get(0)).tcpPort();
  }

  @Test
  void aBusyPortIsReportedAndTakenOnceItIsFree() throws Exception {
    Node node;
    String address;
    try (ServerSocket other = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      address = "/ip4/127.0.0.1/tcp/" + other.getLocalPort();
      node = startWith("{'Addresses': {'Swarm': ['" + address + "']}}");
      assertThat(node.switchboard().bindFailures()).containsOnlyKeys(address);
      assertThat(node.addresses()).isEmpty();
    }

    until(() -> node.switchboard().announced().equals(List.of(address)));
    assertThat(node.switchboard().bindFailures()).isEmpty();
    link(nodes.start(), node);
    assertThat(node.switchboard().dialledIn()).isEqualTo(1);
    until(() -> node.switchboard().observed().containsKey("127.0.0.1"));
  }

  @Test
  void theIp6WildcardAloneTakesNoIp4Connection() throws Exception {
    assumeTrue(Interfaces.hasIp6(), "this machine has no IPv6");
    Node node = startWith("{'Addresses': {'Swarm': ['/ip6/::/tcp/0']}}");
    String end = "/tcp/" + portOf(node) + "/p2p/" + node.id();

    assertThatThrownBy(() -> done(nodes.start().connect("/ip4/127.0.0.1" + end)))
        .hasMessageContaining("cannot reach");
    done(nodes.start().connect("/ip6/::1" + end));
  }

  @Test
  void peersAreToldWhatTheRulesAnnounce() throws Exception {
    Node node =
        startWith(
            """
            {'Addresses': {'AppendAnnounce': ['/ip4/127.0.0.9/tcp/9'],
                           'NoAnnounce': ['/ip4/127.0.0.0/ipcidr/30']}}""");
    Node peer = nodes.start();
    link(node, peer);

    assertThat(peer.switchboard().listenAddressesOf(node.id().toBytes()))
        .containsExactly("/ip4/127.0.0.9/tcp/9")
        .isEqualTo(node.switchboard().announced());
  }

  @Test
  void aPeeringPeerIsDialledByNameAndAgainWhenItHangsUp() throws Exception {
    Node friend = nodes.start();
    Node node =
        startWith(
            "{'Peering': {'Peers': [{'ID': '%s', 'Addrs': ['/dns4/friend.test/tcp/%d']}]}}"
                .formatted(friend.id(), portOf(friend)));
    until(() -> friend.peers().contains(node.id()));

    friend.disconnect(node.id());

    until(() -> friend.switchboard().dialledIn() >= 2);
  }

  @Test
  void aPublicStrangersNameForThisMachineIsNotDialled() throws Exception {
    Node target = nodes.start();
    Switchboard board = nodes.start(builder -> builder.dns(LOOPBACK_DNS)).switchboard();
    List<Multiaddr> name = List.of(Multiaddr.parse("/dns4/a.example/tcp/" + portOf(target)));
    PeerAddress fromStranger = new PeerAddress(target.id(), name, Scope.PUBLIC);

    assertThatThrownBy(() -> done(board.loop.call(() -> board.swarm.connect(fromStranger))))
        .hasMessageContaining("no usable address");
    done(board.loop.call(() -> board.swarm.connect(new PeerAddress(target.id(), name))));
  }

  @Test
  void aKeptPeerOutlastsTheConnectionLimitsUntilItIsLetGo() throws Exception {
    Node node = nodes.start(builder -> builder.connectionLimits(0, 0, Duration.ZERO).timeScale(50));
    Node kept = nodes.start();
    node.switchboard().keepConnected(kept.id().toBytes(), true);
    link(kept, node);
    done(nodes.start().connect(node.addresses().get(0)).exceptionally(trimmedAtOnce -> null));
    until(() -> node.switchboard().dialledIn() >= 2 && node.peers().equals(List.of(kept.id())));

    node.switchboard().keepConnected(kept.id().toBytes(), false);

    until(() -> node.peers().isEmpty());
  }
}
