package io.startrail.agent.mdns;

import static io.startrail.agent.FakeHost.peer;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.IpText;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Subnet;
import io.startrail.agent.FakeHost;
import io.startrail.cache.port.Provider;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No socket is opened here. The integration tests speak with Kubo, in networks of their own. */
class MdnsTest {
  private static final InetSocketAddress OWN =
      new InetSocketAddress(IpText.parse("10.1.0.2"), 4001);
  private static final LocalLink LINK =
      new LocalLink(2, "eth0", true, List.of(new Subnet(OWN.getAddress(), 24)));

  private final FakeHost host = new FakeHost(true);
  private final Dials dials = new Dials(host, line -> {});

  @Test
  void aQueryAsksAndAnAnswerTells() {
    assertThat(Packets.read(Packets.query())).isEqualTo(new Packets.Heard(true, List.of()));
    assertThat(Packets.read(Packets.answer("x", peer(1), List.of(OWN))))
        .isEqualTo(new Packets.Heard(false, List.of(at(1))));
  }

  @Test
  void damagedPacketsAreReadOrPassedOver() {
    Random random = new Random(1);
    byte[] sample = Packets.answer("x", peer(1), List.of(OWN));
    for (int run = 0; run < 3000; run++) {
      byte[] damaged = sample.clone();
      damaged[random.nextInt(sample.length)] = (byte) random.nextInt();
      assertThat(Packets.read(damaged).addresses()).allMatch(address -> address.peer() != null);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "/ip4/10.1.0.9/tcp/1, true",
    "/ip4/10.2.0.9/tcp/1, false",
    "/ip4/127.0.0.1/tcp/1, false",
    "/ip4/44.1.0.1/tcp/1, false",
    "/dns4/printer.local/tcp/1, false",
    "/ip4/10.1.0.9/udp/1/quic-v1, false"
  })
  void onlyTcpOnTheLinkIsDialled(String address, boolean dialled) {
    assertThat(LINK.mayDial(Multiaddr.parse(address).withPeer(peer(1)))).isEqualTo(dialled);
  }

  @Test
  void onlyTheLinkIsBelievedAndOnlyItsAddressesAreAnnounced() {
    assertThat(LINK.isNeighbour(IpText.parse("10.1.0.9"))).isTrue();
    assertThat(LINK.isNeighbour(IpText.parse("10.2.0.9"))).isFalse();
    List<Multiaddr> listening =
        Stream.of("/ip4/0.0.0.0/tcp/4001", "/ip6/::1/tcp/2", "/ip4/127.0.0.1/tcp/3")
            .map(Multiaddr::parse)
            .toList();
    assertThat(LINK.reachableAt(listening)).containsExactly(OWN);
    assertThat(LINK.reachableAt(List.of(Multiaddr.parse("/ip6/::/tcp/4001")))).containsExactly(OWN);
  }

  @Test
  void aPeerIsDialledOncePerRestAndOnlyIfItIsNotConnected() {
    host.peers.put(peer(2), OWN.getAddress());
    for (long now : List.of(0L, 1L, Dials.BACKOFF, Dials.BACKOFF + 1)) {
      dials.onFound(List.of(at(0), at(1), at(1), at(2)));
      dials.poll(now);
    }
    Provider stranger = new Provider(peer(1), List.of("/ip4/10.1.0.2/tcp/4001"));
    assertThat(host.dialled).containsExactly(stranger, stranger);
  }

  @Test
  void aCrowdOfNamesIsDialledAFewAtATimeAndUpToABound() {
    List<Multiaddr> crowd = IntStream.range(1, 1000).mapToObj(MdnsTest::at).toList();
    host.dialOutcome = new CompletableFuture<>();
    dials.onFound(crowd);
    dials.poll(0);
    dials.poll(1);
    assertThat(host.dialled).hasSize(Dials.AT_ONCE);
    for (int poll = 0; poll < 200; poll++) {
      dials.onFound(crowd);
      dials.poll(Dials.BACKOFF - 1);
    }
    assertThat(host.dialOutcome).isCancelled();
    assertThat(host.dialled).hasSize(Dials.MAX_PEERS);
  }

  private static Multiaddr at(int number) {
    return Multiaddr.tcp(OWN.getAddress(), OWN.getPort()).withPeer(peer(number));
  }
}
