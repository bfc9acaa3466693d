package io.startrail.node.dht;

import static io.startrail.addresses.Scope.LOOPBACK;
import static io.startrail.addresses.Scope.PRIVATE;
import static io.startrail.addresses.Scope.PUBLIC;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.node.Mutants;
import io.startrail.node.net.PeerAddress;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DhtTablesTest {
  private static final byte[] KEY = {1};
  private static final List<Multiaddr> ADDRESSES =
      List.of(Multiaddr.parse("/ip4/127.0.0.1/tcp/4001"), Multiaddr.parse("/ip6/::1/tcp/65535"));

  private static PeerAddress peer(int number) {
    byte[] digest = ByteBuffer.allocate(4).putInt(number).array();
    return new PeerAddress(new PeerId(Multihash.of(0, digest)), ADDRESSES);
  }

  private static List<PeerAddress> peers(int count) {
    return IntStream.rangeClosed(1, count).mapToObj(DhtTablesTest::peer).toList();
  }

  private static BigInteger fullPosition(byte[] key) {
    return new BigInteger(1, HashFunction.SHA2_256.hash(key).digest());
  }

  @Test
  void theTableOrdersPeersAsTheFullXorMetricDoes() {
    RoutingTable table = new RoutingTable(peer(0).id(), 50);
    peers(50).forEach(table::add);

    assertThat(table.closest(KEY, any -> true))
        .hasSize(50)
        .isSortedAccordingTo(
            Comparator.comparing(peer -> fullPosition(peer.id().toBytes()).xor(fullPosition(KEY))));
  }

  @Test
  void aPeerLeavesTheTableOnlyWhenItsKnownAddressesFail() {
    RoutingTable table = new RoutingTable(peer(0).id(), 1);
    table.add(peer(1));

    table.remove(new PeerAddress(peer(1).id(), List.of(Multiaddr.parse("/ip4/127.0.0.1/tcp/9"))));
    assertThat(table.closest(KEY, any -> true)).containsExactly(peer(1));
    table.remove(peer(1));
    assertThat(table.closest(KEY, any -> true)).isEmpty();
  }

  @Test
  void recordsExpireFromTheirLastRenewal() {
    ProviderRecords records = new ProviderRecords(10, Duration.ofNanos(100));
    records.add(KEY, peer(1), 0);
    records.add(KEY, peer(2), 10);
    records.add(KEY, peer(1), 50);

    assertThat(records.of(KEY, 109)).containsExactly(peer(1), peer(2));
    assertThat(records.of(KEY, 110)).containsExactly(peer(1));
    assertThat(records.of(KEY, 150)).isEmpty();
  }

  @Test
  void recordsAreBoundedForAKeyAndInAll() {
    ProviderRecords records = new ProviderRecords(25, Duration.ofDays(1));
    peers(30).forEach(peer -> records.add(KEY, peer, 0));
    assertThat(records.of(KEY, 0)).hasSize(ProviderRecords.MAX_PER_KEY).startsWith(peer(30));

    peers(10).forEach(peer -> records.add(new byte[] {2}, peer, 0));
    assertThat(records.of(KEY, 0)).hasSize(15);
  }

  @Test
  void aPublicPeerNeitherGivesNorGetsPrivateAddresses() {
    List<Multiaddr> all =
        Stream.of("/ip4/127.0.0.1/tcp/1", "/ip4/192.168.0.1/tcp/1", "/ip4/11.0.0.1/tcp/1")
            .map(Multiaddr::parse)
            .toList();
    List<PeerAddress> peers = List.of(peer(1).withAddresses(all));
    DhtMessage reply = new DhtMessage(DhtMessage.GET_PROVIDERS, KEY, peers, peers);

    for (DhtMessage read :
        List.of(
            DhtMessage.decode(reply.encode(LOOPBACK), PUBLIC),
            DhtMessage.decode(reply.encode(PUBLIC), LOOPBACK))) {
      assertThat(read.closer().get(0).addresses()).containsExactly(all.get(2));
      assertThat(read.providers().get(0).addresses()).containsExactly(all.get(2));
    }
    assertThat(DhtMessage.decode(reply.encode(LOOPBACK), PRIVATE).closer().get(0).addresses())
        .isEqualTo(all.subList(1, 3));
  }

  @Test
  void messagesAreBoundedAndSurviveCorruption() {
    byte[] crowded =
        new DhtMessage(DhtMessage.FIND_NODE, KEY, peers(100), List.of()).encode(LOOPBACK);
    assertThat(DhtMessage.decode(crowded, LOOPBACK).closer())
        .isEqualTo(peers(DhtMessage.MAX_PEERS));

    Mutants.feed(
        DhtMessageFuzzer::fuzzerTestOneInput,
        3000,
        new DhtMessage(DhtMessage.GET_PROVIDERS, KEY, peers(2), peers(1)).encode(LOOPBACK));
  }
}
