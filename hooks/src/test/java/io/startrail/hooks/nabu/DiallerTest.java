package io.startrail.hooks.nabu;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DiallerTest {
  private static final PeerId PEER = new PeerId(HashFunction.SHA2_256.hash(new byte[0]));

  @Test
  void keepsOnlyDirectAddressesOfAnIp() {
    List<String> addresses =
        List.of(
            "/dns4/example.org/tcp/4001",
            "/ip4/192.0.2.1/tcp/4001/p2p/" + PEER + "/p2p-circuit",
            "/ip4/192.0.2.1/tcp/443/wss",
            "/ip4/192.0.2.1/udp/4001/quic-v1/webtransport",
            "/ip4/192.0.2.1/tcp/4001/p2p/" + PEER,
            "/ip4/192.0.2.1/tcp/4001",
            "/ip6/2001:db8::1/udp/4001/quic-v1");

    assertThat(Dialler.diallable(new Provider(PEER, addresses)))
        .containsExactly("/ip4/192.0.2.1/tcp/4001", "/ip6/2001:db8::1/udp/4001/quic-v1");
  }

  @Test
  void aRecordCannotCauseMoreThanEightDials() {
    List<String> many =
        IntStream.range(1, 100).mapToObj(port -> "/ip4/192.0.2.1/tcp/" + port).toList();

    assertThat(Dialler.diallable(new Provider(PEER, many))).isEqualTo(many.subList(0, 8));
  }
}
