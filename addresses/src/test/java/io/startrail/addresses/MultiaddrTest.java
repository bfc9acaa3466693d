package io.startrail.addresses;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.MalformedException;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MultiaddrTest {
  static final String PEER = "QmNnooDu7bfjPFoTZYxMNLWUQJyrVwtbZg5gBMjTezGAJN";

  @ParameterizedTest
  @CsvSource({
    "/ip4/127.0.0.1/tcp/4001, 047f000001060fa1, 4001",
    "/ip6/::1/tcp/80, 2900000000000000000000000000000001060050, 80",
    "/ip6/2001:0:0:1::1/tcp/80, 2920010000000000010000000000000001060050, 80",
    "/dns4/a.io/tcp/65535, 3604612e696f06ffff, 65535",
    "/dnsaddr/a.io, 3804612e696f, -1",
    "/ip4/1.2.3.4/udp/1/quic-v1, 040102030491020001cd03, -1",
    "/ip4/1.2.3.4/tcp/1/ws, 0401020304060001dd03, -1",
    "/ip4/1.2.3.4/udp/1/webrtc-direct/certhash/uEgH_, 0401020304910200019802d203031201ff, -1"
  })
  void hasATextAndABinaryForm(String text, String hex, int tcpPort) {
    assertThat(HexFormat.of().formatHex(Multiaddr.parse(text).toBytes())).isEqualTo(hex);
    assertThat(Multiaddr.decode(HexFormat.of().parseHex(hex))).hasToString(text);
    assertThat(Multiaddr.parse(text).tcpPort()).isEqualTo(tcpPort);
  }

  @Test
  void aRelayedAddressIsNotTcp() {
    String direct = "/ip4/1.2.3.4/tcp/1/p2p/" + PEER;
    assertThat(Multiaddr.parse(direct).socket()).hasToString("/1.2.3.4:1");
    assertThat(Multiaddr.parse(direct).peer()).hasToString(PEER);
    assertThat(Multiaddr.parse(direct + "/p2p-circuit").leadsToTcp()).isFalse();
  }

  @Test
  void spellingsOfOneAddressAreEqual() {
    assertThat(Multiaddr.parse("/ip6/0:0:0:0:0:0:0:1/tcp/01/ipfs/" + PEER + "/"))
        .isEqualTo(Multiaddr.parse("/ip6/::1/tcp/1/p2p/" + PEER));
  }

  @ParameterizedTest
  @CsvSource({
    "1.2.3.4:4001, looks like",
    "/ip4/1.2.3/tcp/1, not an IPv4",
    "/ip4/example.org/tcp/1, not an IPv4",
    "/ip4/1.2.3.4/tcp/65536, over 65535",
    "/ip4/1.2.3.4/tcp, lacks its value",
    "/ip5/1, /ip5 is no known",
    "/dns4/<b>/tcp/1, a name has"
  })
  void anErrorNamesItsCause(String text, String cause) {
    assertThatThrownBy(() -> Multiaddr.parse(text))
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void corruptInputIsReadOrRefused() {
    Random random = new Random(1);
    int read = 0;
    for (String valid :
        List.of("/ip6/1:2::1.2.3.4/tcp/1/p2p/" + PEER, "/dns/a/udp/1/quic-v1/certhash/uEgH_")) {
      for (int i = 0; i < 3000; i++) {
        byte[] bytes = Multiaddr.parse(valid).toBytes();
        bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        StringBuilder text = new StringBuilder(valid);
        text.insert(random.nextInt(text.length()), ":/.1z".charAt(random.nextInt(5)));
        try {
          Multiaddr address = i % 2 == 0 ? Multiaddr.decode(bytes) : Multiaddr.parse(text + "");
          assertThat(address.scope()).isNotNull();
          read++;
        } catch (MalformedException refused) {
          // Any other exception fails the test.
        }
      }
    }
    assertThat(read).isBetween(100, 5900);
  }

  @ParameterizedTest
  @CsvSource({
    "/ip4/11.0.0.1, PUBLIC", "/ip4/172.32.0.1, PUBLIC", "/ip6/2a00::1, PUBLIC",
    "/ip4/172.31.255.255, PRIVATE", "/ip4/100.64.0.1, PRIVATE", "/ip4/169.254.1.1, PRIVATE",
    "/ip4/203.0.113.9, PRIVATE", "/ip6/fd00::1, PRIVATE", "/ip6/::ffff:10.0.0.1, PRIVATE",
    "/ip4/127.9.0.1, LOOPBACK", "/ip6/::1, LOOPBACK", "/dns/LocalHost., LOOPBACK",
    "/ip4/0.0.0.0, UNROUTABLE", "/ip6/::, UNROUTABLE", "/ip4/255.255.255.255, UNROUTABLE",
    "/dns4/a.local, PRIVATE", "/dns4/a.example.org, PUBLIC", "/tcp/1, UNROUTABLE"
  })
  void hasAScope(String text, Scope scope) {
    assertThat(Multiaddr.parse(text).scope()).isEqualTo(scope);
  }

  @Test
  void aPeerSharesOnlyAddressesAsWideAsItsOwn() {
    assertThat(Scope.values()).filteredOn(Scope.PUBLIC::admits).containsExactly(Scope.PUBLIC);
    assertThat(Scope.values())
        .filteredOn(Scope.PRIVATE::admits)
        .containsExactly(Scope.PRIVATE, Scope.PUBLIC);
    assertThat(Scope.values())
        .filteredOn(Scope.LOOPBACK::admits)
        .containsExactly(Scope.LOOPBACK, Scope.PRIVATE, Scope.PUBLIC);
  }
}
