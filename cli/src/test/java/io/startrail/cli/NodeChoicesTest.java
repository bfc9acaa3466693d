package io.startrail.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.SettingsReader;
import io.startrail.config.Overrides;
import io.startrail.node.RepoCheck;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** No node is started here. */
class NodeChoicesTest {
  @TempDir Path repo;

  private Map<String, String> apply(String... flags) throws IOException {
    return CommandLine.populateCommand(new NodeChoices(), flags).applyTo(repo);
  }

  @Test
  void aNewRepoKeepsThemBesideThePublicNetwork() throws IOException {
    assertThat(apply("--public", "--gateway", "[::1]:8080", "--publish", "127.0.0.1:5080"))
        .isEmpty();

    SettingsReader.Result config = SettingsReader.read(repo);
    assertThat(config.problems()).isEmpty();
    assertThat(config.settings().get(Options.GATEWAY_LISTEN)).hasToString("[::1]:8080");
    assertThat(config.settings().get(Options.PUBLISH_LISTEN)).hasToString("127.0.0.1:5080");
    assertThat(repo.resolve("config")).content().contains("\"auto\"", "/tcp/4002");
    assertThat(RepoCheck.of(repo).problems()).isEmpty();
  }

  @Test
  void theyComeBeforeVariablesAndAConfigThatIsNotWritten() throws IOException {
    String config = "{\"Startrail\": {\"Gateway\": {\"Listen\": \"127.0.0.1:1\"}}}";
    Files.writeString(repo.resolve("config"), config);
    Properties system = new Properties();

    system.putAll(apply("--gateway", "off", "--publish", "127.0.0.1:2"));

    Map<String, String> environment = Map.of("STARTRAIL_PUBLISH_LISTEN", "127.0.0.1:3");
    SettingsReader.Result run = SettingsReader.read(repo, Overrides.of(environment, system));
    assertThat(run.settings().get(Options.GATEWAY_LISTEN)).hasToString("off");
    assertThat(run.settings().get(Options.PUBLISH_LISTEN)).hasToString("127.0.0.1:2");
    assertThat(repo.resolve("config")).hasContent(config);
  }

  @Test
  void aBadAddressCreatesNothing() {
    CommandsTest.assertFails(Run.of("node", "--repo", repo, "--gateway", "8080"), 2, "host:port");
    CommandsTest.assertFails(
        Run.of("node", "--repo", repo, "--plain", "--publish", "off"), 2, "need the agent");
    assertThat(repo).isEmptyDirectory();
  }
}
