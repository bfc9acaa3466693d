package io.startrail.cache.settings;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.cache.text.Mutations;
import io.startrail.config.ConfigFile;
import io.startrail.names.ContentPath;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsReaderTest {
  private static final String SAMPLE =
      """
      {
        "Startrail": {
          "Mode": "observe",
          "Popularity": {"Hop": "1m30s", "Samples": 4},
          "Probes": ["dht"]
        },
        "Identity": {"PrivKey": "QZQZQZQZQZQZQZQZ"},
        "Datastore": {"StorageMax": "512mib"}
      }
      """;
  private static final Settings EXPECTED =
      Settings.DEFAULTS
          .with(Options.MODE, "observe")
          .with(Options.HOP, "90s")
          .with(Options.SAMPLES, "4")
          .with(Options.PROBES, "dht")
          .with(Options.STORAGE_MAX, "536870912");

  @TempDir Path repo;

  @Test
  void readsTheFileHoweverItWasSaved() throws IOException {
    for (byte[] saved :
        List.of(
            SAMPLE.getBytes(UTF_8),
            ("\uFEFF" + SAMPLE).getBytes(UTF_8),
            ("\uFEFF" + SAMPLE.replace("\n", "\r\n")).getBytes(UTF_16LE),
            SAMPLE.replace("Startrail", "STARTRAIL").replace("Hop", "hop").getBytes(UTF_8),
            SAMPLE.replace(": 4", ": \" 4\"").replace("[\"dht\"]", "\"DHT\"").getBytes(UTF_8))) {
      Files.write(repo.resolve("config"), saved);
      assertThat(SettingsReader.read(repo))
          .isEqualTo(new SettingsReader.Result(EXPECTED, List.of()));
    }
  }

  @Test
  void whatIsMissingOrNullTakesItsDefault() {
    SettingsReader.Result defaults = new SettingsReader.Result(Settings.DEFAULTS, List.of());
    assertThat(SettingsReader.read(repo)).isEqualTo(defaults);
    assertThat(SettingsReader.parse("{\"Datastore\":{\"Spec\":{\"StorageMax\":1}}}"))
        .isEqualTo(defaults);
    assertThat(SettingsReader.parse("{\"Startrail\":{\"Mode\":null}}")).isEqualTo(defaults);
  }

  @Test
  void readsSitesAsRootsOrObjects() {
    String origin = "/dns4/a.org/tcp/4001/p2p/12D3KooWD3eckifWpRn9wQpMG9R9hX3sD158z7EqHWmweQAJU5SA";
    SettingsReader.Result result =
        SettingsReader.parse(
            """
            {"Startrail": {"Sites": [" a.org",
              {"root": "b.org", "Refresh": "5m", "StorageMax": 2e9, "Origins": "%s"}]}}
            """
                .formatted(origin));

    assertThat(result.problems()).isEmpty();
    assertThat(result.settings().get(Options.SITES))
        .containsExactly(
            new SiteEntry(ContentPath.parse("/ipns/a.org"), null, null, List.of(), List.of()),
            new SiteEntry(
                ContentPath.parse("/ipns/b.org"),
                Duration.ofMinutes(5),
                2_000_000_000L,
                List.of(
                    new Provider(
                        PeerId.parse(origin.replaceAll(".*/", "")),
                        List.of("/dns4/a.org/tcp/4001"))),
                List.of()));
    assertThat(
            SettingsReader.parse("{\"Startrail\":{\"Sites\":\"a.org\"}}")
                .settings()
                .get(Options.SITES))
        .hasSize(1);
  }

  @Test
  void aLaterDatastoreSectionDoesNotHideTheCap() {
    SettingsReader.Result result =
        SettingsReader.parse(
            "{\"Datastore\":{\"StorageMax\":7},\"Datastore\":{\"StorageMax\":null}}");
    assertThat(result.settings().get(Options.STORAGE_MAX)).isEqualTo(7);
  }

  @Test
  void ourOwnCapOutranksTheDatastores() {
    SettingsReader.Result result =
        SettingsReader.parse(
            "{\"Startrail\":{\"StorageMax\":7},\"Datastore\":{\"StorageMax\":\"?\"}}");
    assertThat(result.problems()).isEmpty();
    assertThat(result.settings().get(Options.STORAGE_MAX)).isEqualTo(7);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          "observe"      | "fast"           | Startrail.Mode is "fast"; allowed: cache, observe, off
          "observe"      | "a\\nb"          | Startrail.Mode is "a\\u000ab"
          "observe"      | ["off"]          | Startrail.Mode is a list
          : 4            | : 0              | Startrail.Popularity.Samples is "0"; allowed: a whole number from 1 to 60
          ["dht"]        | ["dht", "mdns"]  | Startrail.Probes is "dht, mdns"; allowed: a list of
          : 4            | : NaN            | a number is not in JSON's form
          : 4            | : 04             | a number is not in JSON's form
          : 4            | : 4s             | a comma, a colon or a double quote is missing
          ["dht"]        | [["dht"]]        | Startrail.Probes is a nested list
          "Mode"         | "Mdoe"           | Startrail has no key "Mdoe"; did you mean Startrail.Mode?
          "Mode"         | "Threshold"      | did you mean Startrail.Popularity.Threshold?
          "Mode"         | "Enabled"        | did you mean Startrail.Mode? "off"
          "Mode"         | "disable"        | did you mean Startrail.Mode? "off"
          "Probes": ["dht"] | "Gateway": {"Enabled": true} | did you mean Startrail.Gateway.Listen?
          "Probes": ["dht"] | "Copies": {"Enable": true} | did you mean Startrail.Copies.Enabled?
          "Probes": ["dht"] | "Sites": [{"Rot": "QZ"}] | Startrail.Sites is not valid; entry 1 has no key "Rot"; did you mean Root?
          "Probes": ["dht"] | "Sites": ["a.org", {}] | entry 2 has no Root
          "Probes": ["dht"] | "Sites": ["a.org", "ipns://A.org/"] | entry 2 has the Root of an earlier one
          "Probes": ["dht"] | "Sites": [["a.org"]] | entry 1 is neither a root
          "Probes": ["dht"] | "Sites": [{"Root": "a.org", "Refresh": 5}] | entry 1 has Refresh "5"; allowed: a duration
          "Probes": ["dht"] | "Sites": [{"Root": "a.org", "Origins": ["/ip4/192.0.2.1/tcp/1"]}] | ends in /p2p/
          "Probes": ["dht"] | "Sites": ["/ipfs/x"] | entry 1 has Root "/ipfs/x", but it has no valid CID
          "Probes": ["dht"] | "Sites": ["/ipns/a.org/caf\uFFFD"] | not in UTF-8
          "Mode"         | "max_storage"    | did you mean Startrail.StorageMax?
          "Hop"          | "Listen"         | Startrail.Popularity has no key "Listen"; did you mean Startrail.Listen?
          "Popularity"   | "Populartiy"     | did you mean Startrail.Popularity?
          "Hop"          | "Colour"         | allowed: Policy, Hop, Samples
          "Probes"       | "MODE"           | Startrail.Mode is given twice
          "Datastore"    | "startrail"      | Startrail is given twice
          "Startrail"    | "Startrial"      | line 2: unknown section; did you mean "Startrail"?
          "Startrail": { | "X": {"Startrail": {}, | line 2: "Startrail" is inside another section
          "512mib"       | "QZQZ"           | Datastore.StorageMax, which stands in for Startrail.StorageMax, has a bad value
          ["dht"]        | ["dht"],         | line 6, column 3 is not valid JSON: a comma before
          "Probes"       | // "Probes"      | comments are not allowed
          "Mode"         | 'Mode'           | straight double quotes
          "observe"      | “observe”        | straight double quotes
          "observe"      | observe          | needs straight double quotes
          "observe"      | "observe         | is a closing quote missing?
          "512mib"}      | "512mib"         | the file ends early
          ["dht"]        | ["dht"]}         | line 6: text follows the brace that closes
          """)
  void namesTheOneCause(String from, String to, String problem) {
    assertThat(SettingsReader.parse(SAMPLE.replace(from, to)).problems())
        .singleElement()
        .asString()
        .contains(problem)
        .doesNotContain("QZ");
  }

  @Test
  void refusesWhatIsNoConfig() throws IOException {
    assertThat(SettingsReader.parse(" \n").problems().get(0)).contains("is empty");
    assertThat(SettingsReader.parse("```json\n{}\n```").problems().get(0)).contains("code fence");
    assertThat(SettingsReader.parse("[]").problems().get(0)).contains("not a JSON object");
    assertThat(SettingsReader.parse("{\"a\":" + "[".repeat(5000)).problems().get(0))
        .contains("limits");
    Path config =
        Files.write(repo.resolve("config"), new byte[(ConfigFile.MAX_MEBIBYTES << 20) + 1]);
    assertThat(SettingsReader.read(repo).problems().get(0)).contains("over the limit of 4 MiB");
    Files.delete(config);
    Files.createDirectory(config);
    assertThat(SettingsReader.read(repo).problems().get(0)).contains("not a regular file");
  }

  @Test
  void noDamageMakesAProblemQuoteThePrivateKey() {
    Random random = new Random(4);
    for (String sample : List.of(SAMPLE, SAMPLE.replace("\n", ""))) {
      for (int i = 0; i < 1500; i++) {
        byte[] damaged = Mutations.of(sample, random);
        ConfigFuzzer.fuzzerTestOneInput(damaged);
        assertThat(SettingsReader.parse(new String(damaged, UTF_8)).problems())
            .noneMatch(problem -> problem.contains("QZ"));
      }
    }
  }

  @Test
  void kubosResolversStandInForTheCachesOwn() {
    String kubos = "\"DNS\": {\"Resolvers\": {\"eth.\": \"%s://kubos.test\"}}";
    String own = "\"Startrail\": {\"Resolvers\": {\"eth.\": \"https://own.test\"}}, ";

    assertThat(serverForEth("{" + kubos.formatted("https") + "}")).hasHost("kubos.test");
    assertThat(serverForEth("{" + own + kubos.formatted("https") + "}")).hasHost("own.test");
    assertThat(SettingsReader.parse("{" + kubos.formatted("http") + "}").problems())
        .singleElement()
        .asString()
        .contains("DNS.Resolvers", "https URL")
        .doesNotContain("kubos.test");
  }

  private static URI serverForEth(String config) {
    return SettingsReader.parse(config).settings().get(Options.RESOLVERS).serverFor("a.eth");
  }
}
