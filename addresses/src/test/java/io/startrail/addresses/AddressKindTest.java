package io.startrail.addresses;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.PeerId;
import java.net.InetAddress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AddressKindTest {
  private static final String ID = "12D3KooWD3eckifWpRn9wQpMG9R9hX3sD158z7EqHWmweQAJU5SA";

  @ParameterizedTest
  @CsvSource({
    "/ip4/1.2.3.4/tcp/1, TCP",
    "/dns/a.test/tcp/1/p2p/ID, TCP",
    "/ip6/::1/udp/1/quic-v1, QUIC",
    "/ip4/1.2.3.4/udp/1/quic, OTHER",
    "/ip4/1.2.3.4/udp/1/quic-v1/webtransport, OTHER",
    "/ip4/1.2.3.4/tcp/1/ws, WS",
    "/dns4/a.test/tcp/1/wss, WSS",
    "/dns4/a.test/tcp/1/tls/ws, WSS",
    "/ip4/1.2.3.4/tcp/1/tls/sni/a.test/ws/p2p/ID, WSS",
    "/ip4/1.2.3.4/tcp/1/http, HTTP",
    "/dns/a.test/tcp/443/https, HTTPS",
    "/dns/a.test/tcp/443/tls/http, HTTPS",
    "/dns/a.test/https, HTTPS",
    "/dns/a.test/tcp/443/tls/http/http-path/a%2Fb/p2p/ID, HTTPS",
    "/dns/a.test/tcp/443/wss/http-path/a, OTHER",
    "/dnsaddr/a.test, DNSADDR",
    "/ip4/1.2.3.4/tcp/1/p2p/ID/p2p-circuit, RELAYED",
    "/dnsaddr/a.test/p2p/ID/p2p-circuit/p2p/ID, RELAYED",
    "/ip4/1.2.3.4/tcp/1/p2p-circuit, OTHER",
    "/p2p/ID/p2p-circuit, OTHER",
    "/ip4/1.2.3.4/tcp/1/p2p/ID/p2p-circuit/webrtc, OTHER",
    "/ip4/1.2.3.4/tcp/1/p2p/ID/p2p-circuit/p2p/ID/p2p-circuit, OTHER",
    "/ip4/1.2.3.4, OTHER",
    "/p2p/ID, OTHER"
  })
  void tellsWhatIsSpoken(String text, AddressKind kind) {
    assertThat(parse(text).kind()).isEqualTo(kind);
  }

  @ParameterizedTest
  @CsvSource({
    "/dns/a.test/tcp/1/wss, /tcp/1/tls/sni/a.test/ws",
    "/dns/a.test/tcp/1/tls/ws/p2p/ID, /tcp/1/tls/sni/a.test/ws/p2p/ID",
    "/dns/a.test/tcp/1/https, /tcp/1/tls/sni/a.test/http",
    "/dns/a.test/tcp/1/tls/sni/b.test/ws, /tcp/1/tls/sni/b.test/ws",
    "/dns/a.test/tcp/1/wss/p2p/ID/p2p-circuit, /tcp/1/tls/sni/a.test/ws/p2p/ID/p2p-circuit",
    "/dns/a.test/tcp/1/ws, /tcp/1/ws",
    "/ip4/1.2.3.4/tcp/1/wss, /tcp/1/wss"
  })
  void aResolvedNameStaysForTheCertificate(String named, String rest) {
    assertThat(parse(named).withIp(InetAddress.getLoopbackAddress()))
        .isEqualTo(parse("/ip4/127.0.0.1" + rest));
  }

  @Test
  void aCircuitNamesItsRelay() {
    Multiaddr circuit = parse("/ip4/1.2.3.4/udp/1/quic-v1").circuitOf(PeerId.parse(ID));

    assertThat(circuit).isEqualTo(parse("/ip4/1.2.3.4/udp/1/quic-v1/p2p/ID/p2p-circuit"));
    assertThat(circuit.relay()).isEqualTo(parse("/ip4/1.2.3.4/udp/1/quic-v1/p2p/ID"));
    assertThat(circuit.withPort(9).port()).isEqualTo(9);
  }

  private static Multiaddr parse(String text) {
    return Multiaddr.parse(text.replace("ID", ID));
  }
}
