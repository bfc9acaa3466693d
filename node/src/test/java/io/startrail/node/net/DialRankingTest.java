package io.startrail.node.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DialRankingTest {
  private static final String QUIC4 = "/ip4/11.0.0.1/udp/4001/quic-v1";
  private static final String QUIC6 = "/ip6/2a00::1/udp/4001/quic-v1";
  private static final String TCP4 = "/ip4/11.0.0.1/tcp/4001";
  private static final String TCP6 = "/ip6/2a00::1/tcp/4001";

  private final DialRanking ranking = new DialRanking();

  private List<String> rank(String... addresses) {
    return ranking.rank(Stream.of(addresses).map(Multiaddr::parse).toList()).stream()
        .map(turn -> turn.delay().toMillis() + " " + turn.address())
        .toList();
  }

  @Test
  void quicGoesBeforeTcpAndIp6BeforeIp4() {
    String mapped = "/ip4/11.0.0.1/udp/50000/quic-v1";

    assertThat(rank(TCP4, mapped, TCP6, QUIC4, QUIC6))
        .containsExactly(
            "0 " + QUIC6, "250 " + QUIC4, "500 " + mapped, "750 " + TCP6, "1000 " + TCP4);
  }

  @Test
  void privateAddressesRaceBesidePublicOnes() {
    String lanQuic = "/ip4/192.168.0.2/udp/1/quic-v1";
    String lanTcp = "/ip4/192.168.0.2/tcp/1";

    assertThat(rank(TCP4, lanTcp, lanQuic))
        .containsExactly("0 " + lanQuic, "0 " + TCP4, "30 " + lanTcp);
  }

  @Test
  void aWebSocketFollowsTcpUnlessItIsOnTheSamePort() {
    String secure = "/ip4/11.0.0.1/tcp/443/wss";

    assertThat(rank(secure, TCP4 + "/ws", TCP4)).containsExactly("0 " + TCP4, "250 " + secure);
  }

  @Test
  void quicLosesItsHeadStartWhileUdpSeemsBlocked() {
    for (int i = 0; i < DialRanking.LOSSES_OF_BLOCKED_UDP; i++) {
      assertThat(rank(QUIC4, TCP4)).contains("250 " + TCP4);
      ranking.onRaceWonBy(AddressKind.TCP);
    }
    assertThat(rank(QUIC4, TCP4)).containsExactly("0 " + QUIC4, "0 " + TCP4);

    ranking.onRaceWonBy(AddressKind.QUIC);
    assertThat(rank(QUIC4, TCP4)).contains("250 " + TCP4);
  }
}
