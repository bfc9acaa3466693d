package io.startrail.kademlia;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class MembershipTest {
  private final ModelNetwork network = new ModelNetwork(300, 0, 8);
  private final VirtualTime time = network.time;

  private List<Contact> walk(ModelPeer peer) {
    return time.await(peer.dht().closestPeers(network.key().toBytes()));
  }

  @Test
  void onlyAServerThatHasAnsweredEntersTheTable() {
    ModelPeer node = network.peer();
    ModelPeer honest = network.servers.get(0);
    ModelPeer mute = network.servers.get(1);
    mute.mute = true;
    ModelPeer client = network.peer();

    List.of(honest, mute, client).forEach(peer -> time.await(peer.connect(node.self())));
    time.pass(Duration.ofMinutes(1));

    assertThat(node.dht().tableSize()).isEqualTo(1);
    assertThat(node.dhts().inTable(honest.id)).isTrue();

    honest.serving = false;
    node.dht().onIdentified(honest.id);
    assertThat(node.dht().tableSize()).isZero();
  }

  @Test
  void aNodeThatJoinsIsInItsNeighboursTables() {
    ModelPeer node = network.peer();
    node.serving = true;
    time.await(node.dhts().reach(network.servers.get(0).self()));
    time.await(node.dhts().refresh());
    time.pass(Duration.ofSeconds(1));

    assertThat(network.closestLive(node.id.toBytes(), 8))
        .allMatch(neighbour -> neighbour.dhts().inTable(node.id));
  }

  @Test
  void theTableOutlastsItsConnections() {
    ModelPeer node = network.joined();
    int size = node.dht().tableSize();

    node.hangUpOnAll();

    assertThat(walk(node)).hasSize(20);
    assertThat(node.dht().tableSize()).isGreaterThanOrEqualTo(size).isGreaterThan(60);
  }

  @Test
  void aNodeWhoseLinkWasDownFindsItsWayBack() {
    ModelPeer node = network.joined();
    node.dark = true;
    node.hangUpOnAll();
    for (int i = 0; i < 40; i++) {
      assertThat(walk(node)).isEmpty();
    }
    assertThat(node.dht().tableSize()).isZero();

    node.dark = false;
    time.pass(Duration.ofSeconds(10));
    walk(node);
    time.pass(Duration.ofSeconds(1));

    byte[] key = network.key().toBytes();
    assertThat(time.await(node.dht().closestPeers(key)))
        .isEqualTo(network.closestLive(key, 20).stream().map(ModelPeer::self).toList());
  }

  @Test
  void findNodeNamesTheServerItselfAndItsConnectedClients() {
    ModelPeer server = network.servers.get(0);
    ModelPeer client = network.peer();
    ModelPeer stranger = network.peer();
    time.await(client.connect(server.self()));
    Function<ModelPeer, List<Contact>> named =
        sought ->
            server
                .dht()
                .server()
                .answer(
                    network.peer().id,
                    DhtMessage.request(DhtMessage.FIND_NODE, sought.id.toBytes()))
                .closer();

    assertThat(named.apply(server)).hasSize(21).startsWith(server.self());
    assertThat(named.apply(client)).hasSize(21).startsWith(client.self());
    assertThat(named.apply(stranger)).hasSize(20).doesNotContain(stranger.self());
  }

  @Test
  void aServerRefusesStrangersOnTheLanLongKeysAndRecordsForOthers() {
    ModelPeer server = network.servers.get(0);
    ModelPeer asker = network.peer();
    DhtMessage forged =
        new DhtMessage(DhtMessage.ADD_PROVIDER, new byte[1], List.of(), List.of(server.self()));
    DhtMessage tooLong = DhtMessage.request(DhtMessage.GET_PROVIDERS, new byte[81]);

    assertThatThrownBy(() -> server.dhts().in(DhtNetwork.LAN).server().check(asker.id, forged))
        .hasMessageContaining("not for peers elsewhere");
    assertThatThrownBy(() -> server.dht().server().check(asker.id, tooLong))
        .hasMessageContaining("1 to 80 bytes");
    assertThatThrownBy(() -> server.dht().server().answer(asker.id, forged))
        .hasMessageContaining("only for itself");
  }
}
