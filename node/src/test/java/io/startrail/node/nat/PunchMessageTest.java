package io.startrail.node.nat;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Multiaddr;
import io.startrail.node.Mutants;
import io.startrail.node.secure.Identity;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Which addresses a punch is aimed at, as this node gives them and as it takes them. */
class PunchMessageTest {
  private static final String TCP = "/ip4/11.0.0.1/tcp/4001";
  private static final String QUIC = "/ip4/11.0.0.1/udp/4001/quic-v1";

  private static final byte[] CONNECT =
      PunchMessage.connect(
              addresses(
                  "/ip4/127.0.0.1/tcp/1",
                  "/ip4/192.168.1.1/tcp/80",
                  "/ip6/fe80::1/udp/1/quic-v1",
                  "/dns4/router.example/tcp/80",
                  TCP + "/p2p/" + Identity.generate(new Random(1)).id() + "/p2p-circuit",
                  TCP + "/ws",
                  TCP,
                  QUIC))
          .encode();

  private static List<Multiaddr> addresses(String... texts) {
    return Stream.of(texts).map(Multiaddr::parse).toList();
  }

  @Test
  void onlyPublicTcpAndQuicAddressesAreTaken() {
    assertThat(PunchMessage.decode(CONNECT).addresses())
        .containsExactlyInAnyOrderElementsOf(addresses(TCP, QUIC));
  }

  @Test
  void corruptMessagesFailOnlyAsMalformed() {
    Mutants.feed(PunchMessageFuzzer::fuzzerTestOneInput, 3000, CONNECT, PunchMessage.SYNC.encode());
  }

  @Test
  void theNodeOffersThePortThatMostPeersSeeAndThoseThatItListensOn() {
    List<Multiaddr> listening =
        addresses(
            "/ip4/127.0.0.1/tcp/9", "/ip4/10.0.0.2/tcp/4001", "/ip4/10.0.0.2/udp/4001/quic-v1");
    String mapped = "/ip4/11.0.0.1/tcp/60000";
    List<Multiaddr> seen =
        addresses("/ip4/12.0.0.1/tcp/1", mapped, mapped, "/ip4/10.0.0.9/udp/5/quic-v1");

    assertThat(PunchAddresses.choose(listening, listening, seen))
        .isEqualTo(addresses(mapped, TCP, QUIC));
    assertThat(PunchAddresses.choose(listening.subList(0, 1), List.of(), seen)).isEmpty();
  }
}
