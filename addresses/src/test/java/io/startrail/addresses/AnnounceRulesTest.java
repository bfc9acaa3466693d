package io.startrail.addresses;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AnnounceRulesTest {
  private static final String LAN = "/ip4/10.0.0.2/tcp/1";
  private static final String LOCAL = "/ip6/::1/tcp/1";
  private static final String NAMED = "/dns4/a.example/tcp/1";
  private static final List<String> NONE = List.of();

  private static List<String> announced(List<String> only, List<String> more, List<String> not) {
    List<Multiaddr> own = Stream.of(LAN, LOCAL).map(Multiaddr::parse).toList();
    return AnnounceRules.parse(only, more, not).apply(own).stream().map(String::valueOf).toList();
  }

  @Test
  void announceReplacesAndAppendAdds() {
    assertThat(announced(NONE, NONE, NONE)).containsExactly(LAN, LOCAL);
    assertThat(announced(List.of(NAMED), NONE, NONE)).containsExactly(NAMED);
    assertThat(announced(NONE, List.of(NAMED, LAN), NONE)).containsExactly(LAN, LOCAL, NAMED);
  }

  @Test
  void noAnnounceRemovesByAddressOrMaskEvenWhatWasAskedFor() {
    assertThat(announced(NONE, NONE, List.of(LOCAL))).containsExactly(LAN);
    assertThat(announced(NONE, NONE, List.of("/ip6/::/ipcidr/0"))).containsExactly(LAN);
    assertThat(announced(List.of(LAN, NAMED), NONE, List.of("/ip4/10.0.0.0/ipcidr/30")))
        .containsExactly(NAMED);
    assertThat(announced(NONE, NONE, List.of("/ip4/10.0.0.0/ipcidr/31"))).contains(LAN);
  }

  @ParameterizedTest
  @CsvSource({
    "/ip4/0.0.0.0/tcp/1, no peer can dial",
    "/ip4/1.2.3.4/tcp/0, no peer can dial",
    "/ip4/1.2.3.4, lacks /tcp",
    "/ip4/1.0.0.0/ipcidr/8, belongs in"
  })
  void anAddressThatCannotWorkIsRefused(String entry, String cause) {
    assertThatThrownBy(() -> announced(List.of(entry), NONE, NONE))
        .hasMessageContainingAll("Addresses.Announce", entry, cause);
  }

  @Test
  void aMaskLongerThanItsAddressIsRefused() {
    assertThatThrownBy(() -> announced(NONE, NONE, List.of("/ip4/1.0.0.0/ipcidr/33")))
        .hasMessageContainingAll("Addresses.NoAnnounce", "0 to 32 bits");
  }
}
