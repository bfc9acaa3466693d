package io.startrail.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;

public final class RepoConfigFuzzer {
  private RepoConfigFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    try {
      for (Multiaddr address : RepoConfig.parse(input).swarm()) {
        assertThat(Multiaddr.parse(address.toString())).isEqualTo(address);
      }
    } catch (MalformedException refused) {
      assertThat(refused.getMessage()).matches("[ -~]{1,400}");
    }
  }
}
