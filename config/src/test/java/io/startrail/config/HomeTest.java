package io.startrail.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HomeTest {
  @ParameterizedTest
  @CsvSource({"~, /h", "~/, /h", "~/x, /h/x", "~//x, /h/x", "~x, ~x", "x/~, x/~", "./~/x, ./~/x"})
  void onlyALeadingTildeIsTheHome(String written, String meant) {
    assertThat(Home.of(Map.of("HOME", "/h")).expand(written)).hasToString(meant);
  }

  @Test
  void variablesOverruleTheUsualPlaces() {
    Home home = Home.of(Map.of("HOME", "/h", "IPFS_PATH", "~/r", "XDG_CONFIG_HOME", "/c"));

    assertThat(home.usualRepo()).hasToString("/h/r");
    assertThat(home.configDirectory()).hasToString("/c");
  }

  @Test
  void anEmptyVariableIsUnset() {
    Home home = Home.of(Map.of("HOME", "", "IPFS_PATH", "", "XDG_CONFIG_HOME", ""));
    Path account = Path.of(System.getProperty("user.home"));

    assertThat(home.usualRepo()).isEqualTo(account.resolve(".ipfs"));
    assertThat(home.configDirectory()).isEqualTo(account.resolve(".config"));
  }
}
