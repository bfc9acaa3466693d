package io.startrail.addresses;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.Inet4Address;
import org.junit.jupiter.api.Test;

class InterfacesTest {
  @Test
  void aWildcardStandsForEachInterfaceThatPassesTheTest() {
    Multiaddr wildcard = Multiaddr.parse("/ip4/0.0.0.0/tcp/7");

    assertThat(Interfaces.expand(wildcard, Inet4Address.class::isInstance))
        .contains(Multiaddr.parse("/ip4/127.0.0.1/tcp/7"))
        .doesNotContain(wildcard);
    assertThat(Interfaces.expand(wildcard, ip -> false)).isEmpty();
  }

  @Test
  void anyOtherAddressStandsForItself() {
    Multiaddr bound = Multiaddr.parse("/ip4/192.0.2.1/tcp/7");

    assertThat(Interfaces.expand(bound, ip -> false)).containsExactly(bound);
  }

  @Test
  void anAddressOnTheLinkNeedNotBeTheMachinesOwn() {
    assertThat(Interfaces.has(IpText.parse("127.0.0.1"))).isTrue();
    assertThat(Interfaces.has(IpText.parse("127.0.0.99"))).isFalse();
    assertThat(Interfaces.isOnLink(IpText.parse("127.0.0.99"))).isTrue();
  }
}
