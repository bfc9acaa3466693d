package io.startrail.it.nabu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Jdk;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Repo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Where the agent keeps its files in a program that embeds Nabu. */
class NabuRepoIT {
  @RegisterExtension final Lab lab = new Lab();
  private Path home;
  private Repo usual;
  private HostBuilder jvm;

  @BeforeEach
  void makeHome() throws IOException {
    home = lab.directory().resolve("home");
    usual = new Repo(Files.createDirectories(home.resolve(".ipfs")));
    usual.set("Startrail.Listen", "127.0.0.1:0");
    jvm =
        lab.host(HostKind.NABU).environment("HOME", home.toString()).environment("IPFS_PATH", null);
  }

  @Test
  void aProgramThatNamesNoRepoKeepsTheOneAtHome() throws Exception {
    App app = App.launch(lab, jvm);

    app.node();

    assertThat(cacheOf(app.process())).isEqualTo(usual.cache());
  }

  @Test
  void anEmptyVariableCountsAsUnset() throws Exception {
    jvm.environment("HOME", "").environment("IPFS_PATH", "").jvmFlags("-Duser.home=" + home);
    App app = App.launch(lab, jvm);

    app.node();

    assertThat(cacheOf(app.process())).isEqualTo(usual.cache());
  }

  @Test
  void peergosIsObservedFromItsOwnRepo() throws Exception {
    Repo own = new Repo(home.resolve(".peergos/.ipfs"));

    Child peergos = startPeergos();

    assertThat(filesIn(usual)).containsExactly(usual.path(), usual.config());
    assertThat(own.cache().resolve("api")).exists();
    assertThat(peergos.stderr())
        .contains("own repo, " + own.path(), "no setting or file of " + usual.path())
        .containsPattern("no Bitswap.*Peergos.*November 2025.*observes");
  }

  @Test
  void theFlagGivesPeergosAnotherRepo() throws Exception {
    jvm.agentArguments("repo=" + usual.path());

    Child peergos = startPeergos();

    assertThat(usual.cache().resolve("api")).exists();
    assertThat(peergos.stderr()).doesNotContain("own repo");
  }

  private Child startPeergos() throws Exception {
    String classPath = System.getenv().getOrDefault("PEERGOS_JAR", "");
    assumeTrue(!classPath.isEmpty(), "PEERGOS_JAR is unset: it names Peergos's class path");
    // `daemon` starts this same node, but then ends for want of Peergos's public server.
    // An empty list of bootstrap peers would stand for the public ones.
    Child peergos =
        jvm.jdk(Jdk.ofVersion(25))
            .jvmFlags("-Duser.home=" + home)
            .program(
                "-cp",
                Checkout.root().resolve(classPath).toString(),
                "peergos.server.Main",
                "ipfs",
                "-ipfs-config-bootstrap-node-list",
                ",")
            .launch();
    peergos.awaitOutput("startrail: serving ");
    return peergos;
  }

  private static Path cacheOf(Child process) {
    return Path.of(process.awaitOutput("startrail: caching in (.*)\n").group(1));
  }

  private static List<Path> filesIn(Repo repo) throws IOException {
    try (Stream<Path> files = Files.walk(repo.path())) {
      return files.sorted().toList();
    }
  }
}
