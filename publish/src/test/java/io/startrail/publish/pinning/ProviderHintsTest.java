package io.startrail.publish.pinning;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ProviderHintsTest {
  private static final PeerId SELF = new PeerId(Pins.root("self").multihash());
  private static final String ID = "/p2p/" + SELF;
  private static final String LOOPBACK = "/ip4/127.0.0.1/tcp/4001";
  private static final String LAN = "/ip4/192.168.1.2/tcp/4001";
  private static final String PUBLIC = "/ip4/11.0.0.1/udp/4001/quic-v1";
  private static final String GATEWAY = "/ip4/11.0.0.1/tcp/443/tls/http";

  @Test
  void delegatesAreTheAddressesThatTheClientCanDialWidestFirst() throws Exception {
    String[] own = {LOOPBACK, LAN, GATEWAY, PUBLIC, PUBLIC + ID, "nonsense"};
    assertThat(delegates("127.0.0.1", own)).containsExactly(PUBLIC + ID, LAN + ID, LOOPBACK + ID);
    assertThat(delegates("192.168.1.3", own)).containsExactly(PUBLIC + ID, LAN + ID);
    assertThat(delegates("11.1.0.1", own)).containsExactly(PUBLIC + ID);
  }

  @Test
  void aNodeWithNoSuchAddressGivesItsIdToLookUp() throws Exception {
    assertThat(delegates("11.1.0.1", LAN)).containsExactly(ID);
  }

  @Test
  void ofMoreThanTwentyAddressesThePublicOnesStay() {
    List<String> addresses = new ArrayList<>();
    for (int port = 1; port <= 19; port++) {
      addresses.add("/ip4/127.0.0.1/tcp/" + port);
    }
    addresses.add(LAN);
    assertThat(ProviderHints.likeliest(addresses)).isEqualTo(addresses);
    addresses.add(PUBLIC);
    assertThat(ProviderHints.likeliest(addresses)).hasSize(20).startsWith(PUBLIC, LAN);
  }

  private static List<String> delegates(String client, String... own) throws UnknownHostException {
    return ProviderHints.delegates(new Provider(SELF, List.of(own)), InetAddress.getByName(client));
  }
}
