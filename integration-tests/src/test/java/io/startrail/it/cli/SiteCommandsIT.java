package io.startrail.it.cli;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Commands;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.sites.Pages;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/**
 * An operator who never edits the config, and a Kubo that publishes one site and reads the CARs.
 */
class SiteCommandsIT extends OnEachHost {
  private Machine machine;
  private Host cache;

  @Test
  void sitesAreAddedRolledBackAndExportedAcrossARestart() throws Exception {
    KuboDht dht = KuboDht.ofPublicServers(lab, 1);
    Kubo kubo = dht.client();
    machine = lab.internet().publicMachine();
    HostBuilder repo = lab.host(kind, machine).bootstrap(dht.addresses());
    cache = repo.start();

    String followed = kubo.cli("key", "gen", "followed");
    Pages pages = new Pages(lab).with("index.html", 1, 2000).with("empty", 2, 0);
    String first = pages.addTo(kubo);
    kubo.cli("name", "publish", "--key=followed", first);
    startrail(0, "sites", "add", "ipns://" + followed, "--origin", kubo.address());
    awaitWhole(first);
    String second = pages.with("a/film.bin", 3, 700_000).addTo(kubo);
    kubo.cli("name", "publish", "--key=followed", second);
    assertThat(startrail(0, "sites", "refresh", followed)).contains("points to " + second);
    awaitWhole(second);

    String own = kubo.cli("key", "gen", "own");
    String key = lab.directory().resolve("own.key").toString();
    kubo.cli("key", "export", "own", "--output=" + key);
    assertThat(startrail(0, "sites", "add", "blog", "--key", key)).startsWith("/ipns/" + own);
    String draft = deploy("a draft");
    String mistake = deploy("a mistake");
    assertThat(startrail(0, "sites", "rollback", "blog")).contains("points to " + draft);

    assertThat(startrail(0, "id").lines()).contains(cache.address());
    cache.stop();
    assertThat(startrail(0, "id")).startsWith(cache.id() + "\n");
    assertKuboImports(dht.servers().get(0), "blog", draft);
    assertKuboImports(dht.servers().get(0), followed, second);
    assertThat(startrail(3, "sites", "add", "example.org")).contains("no agent answers");

    cache = repo.start();
    awaitWhole(second);
    awaitWhole(draft);
    assertThat(startrail(0, "sites", "history", own))
        .containsPattern("(?m)^ .*" + mistake + ".*whole +operator")
        .containsPattern("current .*" + draft);
    assertThat(startrail(0, "sites", "history", followed))
        .containsPattern("current .*" + second + ".*whole\\s.*" + first + ".*whole");
    String advice = startrail(1, "sites", "rollback", followed);
    kubo.cli(advice.split("run: ipfs ", 2)[1].strip().split(" "));
    assertThat(kubo.cli("name", "resolve", "--nocache", followed)).endsWith(first);

    assertThat(startrail(1, "sites", "rm", "blog")).contains("startrail export blog");
    startrail(0, "sites", "rm", "blog", "--force");
    startrail(0, "sites", "rm", followed);
    assertThat(sites()).isEmpty();
  }

  private String deploy(String text) throws Exception {
    Path folder = Files.createTempDirectory(lab.directory(), "blog");
    Files.writeString(folder.resolve("index.html"), text);
    String report = startrail(0, "publish", folder.toString(), "--site", "blog", "--json");
    return new ObjectMapper().readTree(report).path("cid").asText();
  }

  /** Kubo pins a root only if it has every block, and this one may fetch none. */
  private void assertKuboImports(Kubo kubo, String site, String root) throws Exception {
    String car = lab.directory().resolve(root + ".car").toString();
    startrail(0, "export", site, "-o", car);
    assertThat(kubo.cli("--offline", "dag", "import", car)).containsPattern(root + "\\s+success");
  }

  private JsonNode sites() throws Exception {
    return new ObjectMapper().readTree(cache.agent().get("/api/sites").body()).path("sites");
  }

  private void awaitWhole(String root) {
    await(root + " is whole")
        .until(
            () ->
                sites()
                    .valueStream()
                    .filter(site -> site.path("root").asText().equals(root))
                    .anyMatch(site -> site.path("state").asText().equals("whole")));
  }

  /** Gives standard output, or after a failure standard error. */
  private String startrail(int exitCode, String... arguments) throws Exception {
    Child child = Commands.on(lab, machine, cache, arguments);
    assertThat(child.awaitExit()).as(child.output()).isEqualTo(exitCode);
    return exitCode == 0 ? child.stdout() : child.stderr();
  }
}
