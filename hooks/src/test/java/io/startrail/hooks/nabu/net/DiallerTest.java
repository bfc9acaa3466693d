package io.startrail.hooks.nabu.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import java.net.ConnectException;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DiallerTest {
  private static final PeerId PEER = new PeerId(HashFunction.SHA2_256.hash(new byte[0]));

  private static List<String> diallable(Scope ofNames, List<String> addresses) {
    return AddressLists.texts(
        Dialler.diallable(new FakeDns(), new Provider(PEER, addresses), ofNames).join());
  }

  @Test
  void aFailedDialIsToldByItsInnermostCause() {
    Throwable refused = new CompletionException(new ConnectException("refused: /192.0.2.1:1"));

    assertThat(Dialler.inPlainWords(new RuntimeException(refused)))
        .hasMessage("refused: /192.0.2.1:1");
    assertThat(Dialler.inPlainWords(new CompletionException(new TimeoutException())))
        .hasMessage("TimeoutException");
  }

  @Test
  void keepsOnlyDirectAddressesOfAnIp() {
    List<String> addresses =
        List.of(
            "/dns4/unknown.example/tcp/4001",
            "/ip4/0.0.0.0/tcp/4001",
            "nonsense",
            "/ip4/192.0.2.1/tcp/4001/p2p/" + PEER + "/p2p-circuit",
            "/ip4/192.0.2.1/tcp/443/wss",
            "/ip4/192.0.2.1/udp/4001/quic-v1/webtransport",
            "/ip4/192.0.2.1/tcp/4001/p2p/" + PEER,
            "/ip4/192.0.2.1/tcp/4001",
            "/ip6/2001:db8::1/udp/4001/quic-v1");

    assertThat(diallable(Scope.LOOPBACK, addresses))
        .containsExactly("/ip4/192.0.2.1/tcp/4001", "/ip6/2001:db8::1/udp/4001/quic-v1");
  }

  @Test
  void aRecordCannotCauseMoreThanEightDials() {
    List<String> many =
        IntStream.range(1, 100).mapToObj(port -> "/ip4/192.0.2.1/tcp/" + port).toList();

    assertThat(diallable(Scope.LOOPBACK, many)).isEqualTo(many.subList(0, 8));
  }

  @Test
  void aStrangersNameMayNotLeadToAPrivateAddress() {
    List<String> both = List.of("/dns4/private.example/tcp/1", "/dns4/public.example/tcp/2");

    assertThat(diallable(Scope.LOOPBACK, both))
        .containsExactly("/ip4/10.0.0.1/tcp/1", "/ip4/44.0.0.1/tcp/2");
    assertThat(diallable(Scope.PUBLIC, both)).containsExactly("/ip4/44.0.0.1/tcp/2");
    assertThatThrownBy(() -> diallable(Scope.PUBLIC, both.subList(0, 1)))
        .hasRootCauseMessage("the peer has no address to dial");
  }

  @Test
  void aNameThatDoesNotResolveGivesTheCause() {
    assertThatThrownBy(() -> diallable(Scope.LOOPBACK, List.of("/dns4/unknown.example/tcp/1")))
        .hasRootCauseMessage("cannot resolve unknown.example");
  }
}
