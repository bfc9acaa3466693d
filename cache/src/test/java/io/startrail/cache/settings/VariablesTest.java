package io.startrail.cache.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.config.NodeKey;
import io.startrail.config.Overrides;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VariablesTest {
  @TempDir Path repo;

  @Test
  void everyOptionHasAVariableOfItsOwn() {
    for (Option<?> option : Options.all()) {
      String variable = Overrides.variableOf(option.key());
      String text = option.defaultText().isEmpty() ? "none" : option.defaultText();
      assertThat(read(variable, text).problems()).isEmpty();
      assertThat(read(variable, text).settings().isSet(option)).isNotEqualTo(option.isAutomatic());
      assertThat(read(variable, "{\0").problems()).singleElement().asString().startsWith(variable);
    }
    assertThat(
            Stream.concat(
                    Options.all().stream().map(Option::key),
                    Stream.of(NodeKey.values()).map(key -> key.path))
                .map(Overrides::variableOf))
        .contains("STARTRAIL_GATEWAY_PUBLIC_URL", "STARTRAIL_DISCOVERY_MDNS_ENABLED")
        .doesNotHaveDuplicates()
        .noneMatch(name -> name.matches(".*_(PORT|SERVICE_HOST)|STARTRAIL_(REPO|TOKEN)"));
  }

  @Test
  void aVariableComesBeforeTheConfigUnlessItIsEmpty() throws IOException {
    Files.writeString(
        repo.resolve("config"),
        "{\"Startrail\": {\"StorageMax\": 1, \"BlocksMax\": 2, \"Limits\": {\"Memory\": \"9MB\"}}}");
    Map<String, String> environment =
        Map.of(
            "STARTRAIL_STORAGE_MAX", "\"3 kB\"\r",
            "STARTRAIL_BLOCKS_MAX", "",
            "STARTRAIL_LIMITS_MEMORY", "auto");

    Settings settings = SettingsReader.read(repo, Overrides.of(environment)).settings();

    assertThat(settings.get(Options.STORAGE_MAX)).isEqualTo(3000);
    assertThat(settings.get(Options.BLOCKS_MAX)).isEqualTo(2);
    assertThat(settings.isSet(Options.MEMORY)).isFalse();
  }

  @Test
  void theStatusPageKeepsItsAddressWhileTheConfigIsBroken() throws IOException {
    Files.writeString(repo.resolve("config"), "{");
    SettingsReader.Result result =
        SettingsReader.read(repo, Overrides.of(Map.of("STARTRAIL_LISTEN", "127.0.0.1:1")));
    assertThat(result.reading()).isEqualTo(SettingsReader.Reading.NOT_JSON);
    assertThat(result.settings().get(Options.LISTEN)).hasToString("127.0.0.1:1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a.org,b.org",
        "a.org b.org",
        " a.org,\n b.org, ",
        "'a.org, b.org'",
        "[\"a.org\", \"b.org\"]"
      })
  void listsAreWrittenInAnyUsualWay(String text) {
    assertThat(read("STARTRAIL_ALLOWED_HOSTS", text).settings().get(Options.ALLOWED_HOSTS))
        .containsExactly("a.org", "b.org");
    assertThat(read("STARTRAIL_SITES", text).settings().get(Options.SITES))
        .isEqualTo(SiteList.read("[\"a.org\", \"b.org\"]"));
  }

  @Test
  void objectsAreJsonOrPairs() {
    assertThat(read("STARTRAIL_ALLOWED_HOSTS", "[::1]").problems()).isEmpty();
    String site = "[{\"Root\": \"a.org\", \"Refresh\": \"5m\"}]";
    assertThat(read("STARTRAIL_SITES", site).settings().get(Options.SITES))
        .isEqualTo(SiteList.read(site));
    assertThat(read("STARTRAIL_RESOLVERS", "eth.=https://a.org/q").settings())
        .isEqualTo(Settings.DEFAULTS.with(Options.RESOLVERS, "{\"eth.\": \"https://a.org/q\"}"));
  }

  @ParameterizedTest
  @CsvSource({
    "STORAGEMAX, STORAGE_MAX",
    "MAX_STORAGE, STORAGE_MAX",
    "storage_max, STORAGE_MAX",
    "GATEWAY, GATEWAY_LISTEN",
    "GATEWAY_PORT, GATEWAY_LISTEN",
    "PUBLISH, PUBLISH_LISTEN",
    "ANNOUNCE, ADDRESSES_ANNOUNCE",
    "SWARM, ADDRESSES_SWARM",
    "THRESHOLD, POPULARITY_THRESHOLD",
    "TOKN, TOKEN"
  })
  void aMisspeltOneGetsTheLikelyNameAndItsValueIsNotShown(String written, String meant) {
    assertThat(Variables.notesOn(Overrides.of(Map.of("STARTRAIL_" + written, "secret"))))
        .singleElement()
        .asString()
        .endsWith("did you mean STARTRAIL_" + meant + "?")
        .doesNotContain("secret");
  }

  @ParameterizedTest
  @CsvSource({
    "TOKEN, secret",
    "JAVA_OPTS, -Xmx1g",
    "REPO, /data",
    "PORT, tcp://10.0.0.1:4002",
    "PORT_4002_UDP_ADDR, 10.0.0.1",
    "SERVICE_HOST, 10.0.0.1",
    "SERVICE_PORT_GATEWAY, 8080",
    "GATEWAY_PORT, tcp://10.0.0.2:8080",
    "GATEWAY_SERVICE_PORT, 8080"
  })
  void thoseWithAnotherMeaningAreLeftAlone(String name, String text) {
    Overrides overrides = Overrides.of(Map.of("STARTRAIL_" + name, text));
    assertThat(Variables.notesOn(overrides)).isEmpty();
    assertThat(Variables.settingsIn(overrides)).isEmpty();
    assertThat(SettingsReader.read(overrides)).isEqualTo(SettingsReader.read(Overrides.NONE));
  }

  @Test
  void damagedValuesAreReadOrRefused() {
    Random random = new Random(1);
    for (String valid : List.of("'a.org, b.org'", "[{\"Root\": \"a.org\"}]", "a=https://a.org")) {
      for (int i = 0; i < 30; i++) {
        byte[] damaged = valid.getBytes(UTF_8);
        damaged[random.nextInt(damaged.length)] = (byte) random.nextInt(128);
        VariablesFuzzer.fuzzerTestOneInput(damaged);
      }
    }
  }

  private static SettingsReader.Result read(String variable, String text) {
    return SettingsReader.read(Overrides.of(Map.of(variable, text)));
  }
}
