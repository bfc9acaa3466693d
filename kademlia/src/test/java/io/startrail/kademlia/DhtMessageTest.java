package io.startrail.kademlia;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DhtMessageTest {
  private static final byte[] KEY = {1};

  @Test
  void aPublicPeerNeitherGivesNorGetsPrivateAddresses() {
    List<Multiaddr> all =
        Stream.of("/ip4/127.0.0.1/tcp/1", "/ip4/192.168.0.1/tcp/1", "/ip4/11.0.0.1/tcp/1")
            .map(Multiaddr::parse)
            .toList();
    List<Contact> peers = List.of(TablesTest.peer(1).withAddresses(all));
    DhtMessage reply = new DhtMessage(DhtMessage.GET_PROVIDERS, KEY, peers, peers);
    byte[] whole = reply.encode(Scope.LOOPBACK);

    for (DhtMessage read :
        List.of(
            DhtMessage.decode(whole, Scope.PUBLIC),
            DhtMessage.decode(reply.encode(Scope.PUBLIC), Scope.LOOPBACK))) {
      assertThat(read.closer().get(0).addresses()).containsExactly(all.get(2));
      assertThat(read.providers().get(0).addresses()).containsExactly(all.get(2));
    }
    assertThat(DhtMessage.decode(whole, Scope.PRIVATE).closer().get(0).addresses())
        .isEqualTo(all.subList(1, 3));
  }

  @Test
  void ofAHugeMessageOnlyTheFirstPeersAreKept() {
    List<Contact> crowd = TablesTest.peers(45_000);
    byte[] wire =
        new DhtMessage(DhtMessage.GET_PROVIDERS, KEY, new byte[20_000], crowd, crowd)
            .encode(Scope.LOOPBACK);

    DhtMessage read = DhtMessage.decode(wire, Scope.LOOPBACK);

    assertThat(wire.length).isBetween(3 << 20, DhtMessage.MAX_BYTES);
    assertThat(read.closer()).isEqualTo(crowd.subList(0, DhtCodec.MAX_CLOSER));
    assertThat(read.providers()).isEqualTo(crowd.subList(0, DhtCodec.MAX_PROVIDERS));
    assertThat(read.value()).isEmpty();
  }

  @Test
  void theStartOfAMessageGivesThePeersThatAreWholeInIt() {
    List<Contact> peers = TablesTest.peers(10);
    byte[] wire =
        new DhtMessage(DhtMessage.GET_PROVIDERS, KEY, peers, peers).encode(Scope.LOOPBACK);

    DhtMessage read = DhtMessage.decodeStart(Arrays.copyOf(wire, wire.length - 1), Scope.LOOPBACK);

    assertThat(read.closer()).isEqualTo(peers);
    assertThat(read.providers()).isEqualTo(peers.subList(0, 9));
  }

  @Test
  void damagedMessagesAreReadOrCalledMalformed() {
    byte[] wire =
        new DhtMessage(
                DhtMessage.GET_VALUE, KEY, new byte[] {2}, TablesTest.peers(2), TablesTest.peers(1))
            .encode(Scope.LOOPBACK);
    assertThat(DhtMessage.decode(wire, Scope.LOOPBACK).value()).containsExactly(2);

    Random random = new Random(1);
    for (int round = 0; round < 5000; round++) {
      byte[] damaged =
          Arrays.copyOf(wire, wire.length - random.nextInt(2) * random.nextInt(wire.length));
      int at = random.nextInt(damaged.length);
      int end = Math.min(damaged.length, at + 1 + random.nextInt(5));
      Arrays.fill(damaged, at, end, (byte) random.nextInt());
      DhtMessageFuzzer.fuzzerTestOneInput(damaged);
    }
  }
}
