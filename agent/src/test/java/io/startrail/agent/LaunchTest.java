package io.startrail.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullAndEmptySource;
import org.junit.jupiter.params.provider.ValueSource;

class LaunchTest {
  private static final Path HOSTS = Path.of("/srv/host");

  @ParameterizedTest
  @NullAndEmptySource
  void withoutAnArgumentTheRepoIsTheHosts(String argument) {
    assertThat(Launch.parse(argument, null).repoOr(HOSTS)).isEqualTo(HOSTS);
    assertThat(Launch.parse(argument, null).timeScale()).isEqualTo(1);
  }

  @Test
  void theRepoIsAllThatFollowsTheKey() {
    assertThat(Launch.parse("repo=/a b/x/../c,d=e", null).repoOr(HOSTS)).hasToString("/a b/c,d=e");
  }

  @Test
  void aTildeIsHomeAndNotTheAccountsDirectory() {
    String home = System.getenv().getOrDefault("HOME", "");
    assumeFalse(home.isEmpty(), "HOME is not set");
    String account = System.setProperty("user.home", "/srv/account");
    try {
      assertThat(Launch.parse("repo=~/x", null).repoOr(HOSTS)).isEqualTo(Path.of(home, "x"));
    } finally {
      System.setProperty("user.home", account);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"repo", "repo=", "repo= ", "/srv/ipfs", "rep=/srv", "repo=a\0b"})
  void aBadArgumentSaysWhatIsAllowed(String argument) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Launch.parse(argument, null))
        .withMessageContaining("allowed: repo=DIR");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "-1", "NaN", "Infinity", "fast", ""})
  void aBadTimeScaleIsNamed(String scale) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Launch.parse(null, scale))
        .withMessageContainingAll("startrail.timeScale", '"' + scale + '"');
  }
}
