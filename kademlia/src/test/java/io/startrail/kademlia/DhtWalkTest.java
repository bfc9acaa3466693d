package io.startrail.kademlia;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Walks among thousands of servers. The times are virtual, so they are the same on any machine. */
class DhtWalkTest {
  private static List<PeerId> closest(ModelNetwork network, ModelPeer walker, byte[] key) {
    return network.time.await(walker.dht().closestPeers(key)).stream().map(Contact::id).toList();
  }

  private static List<PeerId> ids(List<ModelPeer> peers) {
    return peers.stream().map(peer -> peer.id).toList();
  }

  @Test
  void amongLiveServersItFindsExactlyTheClosest() {
    ModelNetwork network = new ModelNetwork(3000, 0, 1);
    ModelPeer walker = network.joined();

    for (int i = 0; i < 10; i++) {
      byte[] key = network.key().toBytes();
      assertThat(closest(network, walker, key)).isEqualTo(ids(network.closestLive(key, 20)));
    }
  }

  @Test
  void aQuarterOfDarkServersNeitherHidesTheNearestNorMakesItWaitForATimeout() {
    ModelNetwork network = new ModelNetwork(5000, 0.25, 2);
    ModelPeer walker = network.joined();

    for (int i = 0; i < 20; i++) {
      byte[] key = network.key().toBytes();
      List<PeerId> found = new ArrayList<>();
      Duration time = network.time.timeOf(() -> found.addAll(closest(network, walker, key)));

      // Replies name twenty, dark ones included, so the far end of the result may have gaps.
      assertThat(found).hasSize(20).containsAll(ids(network.closestLive(key, 10)));
      assertThat(found).isSubsetOf(ids(network.live()));
      assertThat(time).isLessThan(Duration.ofSeconds(3));
    }
  }

  @Test
  void theNextWalkSkipsTheDeadAndALaterOneTriesThemAgain() {
    ModelNetwork network = new ModelNetwork(2000, 0.25, 3);
    ModelPeer walker = network.joined();
    byte[] key = network.key().toBytes();
    List<Multiaddr> dark =
        network.servers.stream().filter(one -> one.dark).map(one -> one.address).toList();
    closest(network, walker, key);
    network.time.pass(Duration.ofSeconds(10));
    closest(network, walker, key);
    network.time.pass(Duration.ofSeconds(10));
    assertThat(walker.dialled).containsAnyElementsOf(dark);

    walker.dialled.clear();
    Duration time = network.time.timeOf(() -> closest(network, walker, key));
    assertThat(walker.dialled).doesNotContainAnyElementsOf(dark);
    assertThat(time).isLessThan(Duration.ofMillis(500));

    network.servers.forEach(server -> server.dark = false);
    network.time.pass(Duration.ofMinutes(2));
    assertThat(closest(network, walker, key)).isEqualTo(ids(network.closestLive(key, 20)));
  }

  @Test
  void aSmallNetworksSlowServerIsWaitedForAndAMuteOneOnlyOnce() {
    ModelNetwork network = new ModelNetwork(6, 0, 4);
    ModelPeer walker = network.joined();
    byte[] key = network.key().toBytes();
    network.servers.get(1).oneWay = Duration.ofSeconds(3).toNanos();
    assertThat(closest(network, walker, key)).hasSize(6);

    network.servers.get(1).mute = true;
    assertThat(closest(network, walker, key)).hasSize(5);
    assertThat(network.time.timeOf(() -> closest(network, walker, key)))
        .isLessThan(Duration.ofSeconds(1));
  }

  @Test
  void aServerThatOthersNameAtAWrongAddressIsStillFoundAtItsOwn() {
    ModelNetwork network = new ModelNetwork(8, 0, 5);
    ModelPeer walker = network.peer();
    ModelPeer entry = network.servers.get(0);
    ModelPeer hidden = network.servers.get(1);
    Contact wrong = hidden.self().withAddresses(List.of(network.newAddress()));
    entry.dht().members.table.add(wrong, hidden.address.ip(), 0);
    network.time.await(walker.dhts().reach(entry.self()));
    byte[] key = network.key().toBytes();
    closest(network, walker, key);
    network.time.pass(Duration.ofSeconds(10));

    assertThat(walker.dialled).containsAll(wrong.addresses());
    assertThat(closest(network, walker, key)).contains(hidden.id);
  }

  @Test
  void cancellingSendsNothingMore() {
    ModelNetwork network = new ModelNetwork(2000, 0, 6);
    ModelPeer walker = network.joined();
    network.time.pass(Duration.ofSeconds(10));
    int before = walker.streamsOpened;

    walker.dht().closestPeers(network.key().toBytes()).cancel(false);
    network.time.pass(Duration.ofMinutes(1));

    assertThat(walker.streamsOpened - before).isEqualTo(Parameters.ALPHA);
  }
}
