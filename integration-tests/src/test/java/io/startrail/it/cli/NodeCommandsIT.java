package io.startrail.it.cli;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Repo;
import io.startrail.node.Node;
import io.startrail.node.Role;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.jar.JarFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class NodeCommandsIT {
  @RegisterExtension final Lab lab = new Lab();
  private Cli cli;
  private Repo repo;

  @BeforeEach
  void configure() throws IOException {
    cli = Cli.copiedTo(lab);
    repo = new Repo(Files.createDirectory(cli.defaultRepo()));
    repo.set("Startrail.Listen", "127.0.0.1:0");
    repo.set("Startrail.Limits.MinFreeDisk", 0);
    repo.set("Startrail.Popularity.Threshold", 1);
  }

  @Test
  void operatesANodeThatThenEndsWithItsKilledParent() throws Exception {
    Child node = cli.start("node", "--repo", "repo");
    String address = node.awaitOutput("listening (/ip4/\\S+)\\s").group(1);
    lab.watchAgent(node).awaitMetric("startrail_cache_loaded", loaded -> loaded == 1);
    List<Cid> cached = cacheTwoBlocks(address);

    JsonNode status = new ObjectMapper().readTree(cli.run(0, "status", "--json"));
    assertThat(status.path("state").asText()).isEqualTo("caching");
    assertThat(address).endsWith("/p2p/" + status.path("peerId").asText());
    assertThat(cli.run(0, "status"))
        .containsPattern("Cached +2 blocks")
        .containsPattern("Fetches +2 stored");
    assertThat(cli.run(0, "top")).containsPattern("5.0 kB +yes +" + cached.get(0));
    assertThat(cli.run(0, "why", "ipfs://" + cached.get(0)))
        .contains("held whole", "5.0 kB of 5.0 kB (100%)");
    assertThat(cli.run(4, "why", Cid.ofRaw(new byte[1]))).startsWith("Not held. No request");
    cli.run(2, "why", "nonsense");

    assertThat(cli.run(0, "purge", "/ipfs/" + cached.get(0), "--json")).contains("\"agent\"");
    await("the file's removal").until(() -> !repo.caches(cached.get(0)));

    cli.assertNothingOutlives(node, node.process()::destroyForcibly);
    assertThat(repo.cache().resolve("api")).doesNotExist();
    assertThat(cli.run(0, "purge", cached.get(1))).contains("on disk");
    assertThat(repo.caches(cached.get(1))).isFalse();
  }

  @Test
  void aPlainNodeHasNoAgent() throws Exception {
    Child node = cli.start("node", "--plain");
    node.awaitOutput("listening /ip4/");
    cli.run(3, "status");
    assertThat(repo.cache()).doesNotExist();
  }

  @Test
  void aNodeThatCannotStartSaysWhy() throws Exception {
    repo.set("Addresses.Swarm", List.of("nonsense"));
    Child node = cli.start("node");
    assertThat(node.awaitExit()).isEqualTo(1);
    assertThat(node.stderr()).contains("nonsense").doesNotContain("\tat ");
  }

  @Test
  void theJarKeepsWhatJmhLooksUp() throws IOException {
    try (JarFile jar = new JarFile(cli.jar().toFile())) {
      assertThat(jar.stream().map(entry -> entry.getName()))
          .contains("META-INF/BenchmarkList", "META-INF/CompilerHints");
    }
  }

  private List<Cid> cacheTwoBlocks(String address) throws IOException {
    try (Node origin = Node.builder().start();
        Node client = Node.builder().role(Role.LIGHT).start()) {
      origin.connect(address).join();
      client.connect(address).join();
      List<Cid> cids =
          List.of(origin.put(Content.random(1, 5000)), origin.put(Content.random(2, 5000)));
      cids.forEach(cid -> client.get(cid, PATIENCE).join());
      await("both blocks").until(() -> cids.stream().allMatch(repo::caches));
      return cids;
    }
  }
}
