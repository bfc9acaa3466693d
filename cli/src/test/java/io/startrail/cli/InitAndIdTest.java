package io.startrail.cli;

import static io.startrail.cli.CommandsTest.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.settings.SettingsReader;
import io.startrail.node.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No node is started on a public config here. */
class InitAndIdTest {
  private static final String ID = "12D3KooWKnDdG3iXw9eTFijk3EWSunZcFi54Zka4wmtqtt6rPxc9";

  /** So that id asks no agent of whoever runs the tests. */
  private static final String NO_AGENT = "\"Startrail\": {\"Listen\": \"off\"}";

  @TempDir Path repo;

  @Test
  void aNewRepoHasTheDefaultsAndTheIdentityThatANodeThenTakes() throws IOException {
    Run init = Run.of("init", "--repo", repo);

    assertThat(init.out()).contains("startrail node --repo " + repo, "dial nobody");
    assertThat(SettingsReader.read(repo).settings()).isEqualTo(Settings.DEFAULTS);
    assertThat(Files.getPosixFilePermissions(repo.resolve("config")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThat(Run.of("check-config", "--repo", repo).out()).doesNotContain("Note", "PROBLEM");
    try (Node node = Node.start(repo)) {
      assertThat(init.out()).contains("peer ID is " + node.id());
    }
  }

  @Test
  void theConfigKeepsTheChoices() throws IOException {
    JsonNode made =
        Run.of("init", "--repo", repo, "--public", "--gateway", "127.0.0.1:8080", "--json").json();

    assertThat(repo.resolve("config"))
        .content()
        .contains(made.path("peerId").asText(), "\"auto\"", "/udp/4002/quic-v1");
    assertThat(SettingsReader.read(repo).settings().get(Options.GATEWAY_LISTEN))
        .hasToString("127.0.0.1:8080");
  }

  @ParameterizedTest
  @ValueSource(strings = {"config", "identity.key", "datastore_spec"})
  void nothingIsWrittenToARepo(String file) throws IOException {
    Files.writeString(repo.resolve(file), "theirs");
    assertFails(Run.of("init", "--repo", repo), 1, "repo already");
    assertThat(repo.toFile().list()).containsExactly(file);
    assertThat(repo.resolve(file)).hasContent("theirs");
  }

  @Test
  void aBadChoiceCreatesNothing() {
    assertFails(Run.of("init", "--repo", repo, "--publish", "5080"), 2, "--publish is \"5080\"");
    assertThat(repo).isEmptyDirectory();
  }

  @Test
  void idGivesWhatAStoppedNodeWouldAnnounceWhateverItsKey() throws IOException {
    config(
        """
        "Identity": {"PeerID": "%s", "PrivKey": "of another kind"},
        "Addresses": {"Swarm": ["/ip4/127.0.0.1/tcp/4002", "/ip4/10.1.2.3/udp/0/quic-v1"],
                      "AppendAnnounce": ["/dns4/example.org/tcp/4002"]}
        """
            .formatted(ID));

    assertThat(Run.of("id", "--repo", repo).out().lines())
        .containsExactly(ID, "/dns4/example.org/tcp/4002/p2p/" + ID);
    assertThat(Run.of("id", "--repo", repo, "--json").json().path("running").asBoolean()).isFalse();
  }

  @Test
  void idReadsAKeyFileAndSaysThatAFreePortIsUnknown() throws IOException {
    config("\"Bootstrap\": []");
    assertFails(Run.of("id", "--repo", repo), 1, "has no identity yet");
    String id;
    try (Node node = Node.start(repo)) {
      id = node.id().toString();
    }

    Run run = Run.of("id", "--repo", repo);
    assertThat(run.out().lines()).containsExactly(id);
    assertThat(run.err()).contains("no address with a fixed port");
  }

  private void config(String members) throws IOException {
    Files.writeString(repo.resolve("config"), "{" + members + ", " + NO_AGENT + "}");
  }
}
