package io.startrail.hooks.nabu.identify;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.AnnounceRules;
import io.startrail.addresses.RoutingType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AnnounceConfigTest {
  private static final String GOOD =
      "{\"A\": {\"Announce\": 1}, \"Addresses\": {\"Swarm\": [[]], \"Announce\": [\"/ip4/44.0.0.1/tcp/1\"], \"NoAnnounce\": null}}";
  private static final AnnounceRules RULES =
      AnnounceRules.parse(List.of("/ip4/44.0.0.1/tcp/1"), List.of(), List.of());

  @TempDir Path repo;

  private void write(AnnounceConfig config, String text) throws IOException {
    Path draft = Files.writeString(repo.resolve("draft"), text, UTF_16);
    Files.move(draft, repo.resolve("config"), StandardCopyOption.REPLACE_EXISTING);
    config.reloadIfChanged();
  }

  @Test
  void aBadEditIsNamedAndKeepsTheLastGoodRules() throws IOException {
    AnnounceConfig config = new AnnounceConfig(repo);
    config.reloadIfChanged();
    assertThat(config.rules().isEmpty()).isTrue();

    Map<String, String> edits =
        Map.of(
            "\"Announce\": [\"44.0.0.1:4001\"]", "Addresses.Announce has \"44.0.0.1:4001\"",
            "\"NoAnnounce\": [1]", "Addresses.NoAnnounce must be a list",
            "\"AppendAnnounce\": {}", "Addresses.AppendAnnounce must be a list",
            "\"announce\": []", "must be spelt Addresses.Announce");
    for (Map.Entry<String, String> edit : edits.entrySet()) {
      write(config, GOOD);
      assertThat(config.problems()).isEmpty();
      write(config, "{\"Addresses\": {" + edit.getKey() + "}}");

      assertThat(config.problems()).singleElement().asString().contains(edit.getValue());
      assertThat(config.rules()).isEqualTo(RULES);
    }
  }

  @Test
  void aBadRoutingTypeKeepsTheLastGoodOneAndHoldsUpNoAddress() throws IOException {
    AnnounceConfig config = new AnnounceConfig(repo);
    write(config, "{\"Routing\": {\"Routers\": {\"Type\": 1}, \"Type\": \"dhtclient\"}}");
    assertThat(config.routing()).isEqualTo(RoutingType.CLIENT);

    write(config, "{\"Routing\": {\"Type\": []}, " + GOOD.substring(1));
    assertThat(config.problems()).singleElement().asString().contains("Routing.Type must be");
    assertThat(config.routing()).isEqualTo(RoutingType.CLIENT);
    assertThat(config.rules()).isEqualTo(RULES);

    write(config, GOOD);
    assertThat(config.routing()).isEqualTo(RoutingType.AUTO);
  }

  @Test
  void aFileThatIsCutShortChangesNothing() throws IOException {
    AnnounceConfig config = new AnnounceConfig(repo);
    write(config, GOOD);
    for (int length = 0; length < GOOD.length(); length++) {
      write(config, GOOD.substring(0, length));
      assertThat(config.rules()).isEqualTo(RULES);
    }

    write(config, "{}");
    assertThat(config.rules().isEmpty()).isTrue();
  }
}
