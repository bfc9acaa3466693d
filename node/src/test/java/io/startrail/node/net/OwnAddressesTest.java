package io.startrail.node.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.AnnounceRules;
import io.startrail.addresses.IpText;
import io.startrail.addresses.Multiaddr;
import io.startrail.node.transport.api.Endpoint;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OwnAddressesTest {
  private static final String OWN = "/ip4/10.0.0.2/tcp/4001";

  private final OwnAddresses own = new OwnAddresses(AnnounceRules.NONE);

  private List<String> announcedWhenSeenAt(String seen, String... observers) {
    own.update(
        List.of(Endpoint.direct(Multiaddr.parse(OWN))),
        Stream.of(observers)
            .map(peer -> new OwnAddresses.Observation(IpText.parse(peer), IpText.parse(seen)))
            .toList());
    return own.announced().stream().map(String::valueOf).toList();
  }

  @Test
  void anAddressIsLearnedFromThreeNetworksAndKeptUntilAnotherIs() {
    String[] three = {"11.1.0.1", "11.2.0.1", "11.3.0.1"};

    assertThat(announcedWhenSeenAt("12.0.0.1", three))
        .containsExactly("/ip4/12.0.0.1/tcp/4001", OWN);
    assertThat(announcedWhenSeenAt("12.0.0.2", "11.1.0.1")).contains("/ip4/12.0.0.1/tcp/4001");
    assertThat(announcedWhenSeenAt("12.0.0.2", three))
        .containsExactly("/ip4/12.0.0.2/tcp/4001", OWN);
  }

  @Test
  void oneNetworkOrAPrivateAddressTeachesNothing() {
    assertThat(announcedWhenSeenAt("12.0.0.1", "11.1.0.1", "11.1.0.2", "11.1.0.3", "10.9.0.1"))
        .containsExactly(OWN);
    assertThat(own.observed()).containsEntry("12.0.0.1", 4);
    assertThat(announcedWhenSeenAt("10.5.0.1", "11.1.0.1", "11.2.0.1", "11.3.0.1"))
        .containsExactly(OWN);
  }
}
