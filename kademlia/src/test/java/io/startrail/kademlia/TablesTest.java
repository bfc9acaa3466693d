package io.startrail.kademlia;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TablesTest {
  private static final byte[] KEY = {1};

  static Contact peer(int number) {
    byte[] digest = ByteBuffer.allocate(4).putInt(number).array();
    return new Contact(
        new PeerId(Multihash.of(0, digest)),
        List.of(Multiaddr.parse("/ip4/127.0.0.1/tcp/4001"), Multiaddr.parse("/ip6/::1/tcp/65535")),
        Scope.LOOPBACK);
  }

  static List<Contact> peers(int count) {
    return IntStream.rangeClosed(1, count).mapToObj(TablesTest::peer).toList();
  }

  private static BigInteger distance(Contact peer, byte[] key) {
    return ModelPeer.fullPosition(peer.id().toBytes()).xor(ModelPeer.fullPosition(key));
  }

  @Test
  void theTableOrdersPeersAsTheFullXorMetricDoes() {
    RoutingTable table = new RoutingTable(peer(0).id(), 20);
    List<Contact> admitted = peers(200).stream().filter(one -> table.add(one, null, 0)).toList();

    assertThat(admitted).hasSizeBetween(60, 100);
    assertThat(table.closest(KEY, any -> true))
        .isEqualTo(
            admitted.stream()
                .sorted(Comparator.comparing(peer -> distance(peer, KEY)))
                .limit(20)
                .toList());
  }

  @ParameterizedTest
  @CsvSource({
    "/ip4/44.1.%d.1, 3",
    "/ip4/44.%d.0.1, 12",
    "/ip4/17.%d.0.1, 3",
    "/ip6/2a00:1:%d::1, 3",
    "/ip6/2a00:%d::1, 12",
    "/ip4/192.168.0.%d, 12"
  })
  void onePublicNetworkGetsThreePlacesAndTwoInABucket(String pattern, int places) {
    RoutingTable table = new RoutingTable(peer(0).id(), 20);
    Map<Integer, Integer> inBucket = new HashMap<>();
    for (int i = 1; i <= 12; i++) {
      if (table.add(peer(i), Multiaddr.parse(pattern.formatted(i)).ip(), 0)) {
        inBucket.merge(distance(peer(i), peer(0).id().toBytes()).bitLength(), 1, Integer::sum);
      }
    }

    assertThat(table.size()).isEqualTo(places);
    assertThat(Collections.max(inBucket.values()) <= 2).isEqualTo(places == 3);
  }

  @Test
  void aPeerLeavesTheTableOnlyWhenItsKnownAddressesFail() {
    ModelNetwork network = new ModelNetwork(2, 0, 1);
    Kademlia dht = network.servers.get(0).dht();
    Contact member = network.servers.get(1).self();

    dht.members.unreachable(member.withAddresses(List.of(network.newAddress())));
    assertThat(dht.inTable(member.id())).isTrue();
    assertThat(dht.members.isDead(member)).isFalse();
    dht.members.unreachable(member);
    assertThat(dht.inTable(member.id())).isFalse();
  }

  @Test
  void recordsExpireFromTheirLastRenewal() {
    ProviderRecords records = new ProviderRecords(() -> 1 << 20, Duration.ofNanos(100));
    records.add(KEY, peer(1), 0);
    records.add(KEY, peer(2), 10);
    records.add(KEY, peer(1), 50);

    assertThat(records.of(KEY, 109)).containsExactly(peer(1), peer(2));
    assertThat(records.of(KEY, 110)).containsExactly(peer(1));
    assertThat(records.of(KEY, 150)).isEmpty();
  }

  @Test
  void recordsAreBoundedForAKeyAndInAll() {
    long room = 25L * ProviderRecords.bytesOf(peer(1));
    ProviderRecords records = new ProviderRecords(() -> room, Duration.ofDays(1));
    peers(30).forEach(peer -> records.add(KEY, peer, 0));
    assertThat(records.of(KEY, 0)).hasSize(ProviderRecords.MAX_PER_KEY).startsWith(peer(30));

    peers(10).forEach(peer -> records.add(new byte[] {2}, peer, 0));
    assertThat(records.of(KEY, 0)).hasSize(15);
  }
}
