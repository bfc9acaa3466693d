package io.startrail.addresses;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Mutator;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class MultiaddrFuzzTest {
  private static final String RSA_PEER = "QmNnooDu7bfjPFoTZYxMNLWUQJyrVwtbZg5gBMjTezGAJN";
  private static final String ED25519_PEER = "12D3KooWKnDdG3iXw9eTFijk3EWSunZcFi54Zka4wmtqtt6rPxc8";
  private static final List<String> SAMPLES =
      List.of(
          "/ip4/192.0.2.7/tcp/4001",
          "/ip4/10.0.0.0/ipcidr/8",
          "/ip6/2001:db8::1:0:0:1/udp/4001/quic-v1/webtransport/certhash/uEiAAAQID",
          "/ip6zone/eth0/ip6/fe80::1/tcp/65535",
          "/ip6/::ffff:192.0.2.7/tcp/1/p2p/" + ED25519_PEER,
          "/dns4/example.org/tcp/443/tls/sni/example.org/ws",
          "/dns/example.org/https/http-path/a%2Fb+%C3%A9",
          "/dnsaddr/example.org/p2p/" + RSA_PEER,
          "/ip4/192.0.2.7/tcp/1/ipfs/" + RSA_PEER + "/p2p-circuit/p2p/" + ED25519_PEER);

  @Test
  void damagedText() {
    Mutator.ofText(SAMPLES)
        .inserting("/", "::", ":", ".", "0", "256", "65536", "-1", "%1", "/tcp/0", "/certhash/k0")
        .run(MultiaddrFuzzer::acceptsText);
  }

  @Test
  void damagedBytes() {
    Mutator.ofBytes(SAMPLES.stream().map(text -> Multiaddr.parse(text).toBytes()).toList())
        .run(MultiaddrFuzzer::acceptsBytes);
  }

  @Test
  void refusesWhatCouldNotBeReadBack() {
    String ip = "04c0000207";
    assertBytesRefused(ip + "a50322" + "1620" + "00".repeat(32), "SHA-256");
    assertBytesRefused(ip + "a50316" + "1214" + "00".repeat(20), "SHA-256");
    assertBytesRefused(ip + "d20300", "characters");
    assertBytesRefused(ip + "9802".repeat(73), "at most 1024");
    assertThat(Multiaddr.decode(HexFormat.of().parseHex(ip + "9802".repeat(72))))
        .hasToString("/ip4/192.0.2.7" + "/webrtc-direct".repeat(72));
    for (String text : List.of("/ip4/192.0.2.7/certhash/k0", "/ip6/::".repeat(61))) {
      assertThatThrownBy(() -> Multiaddr.parse(text)).isInstanceOf(MalformedException.class);
    }
  }

  private static void assertBytesRefused(String hex, String cause) {
    assertThatThrownBy(() -> Multiaddr.decode(HexFormat.of().parseHex(hex)))
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining(cause);
  }
}
