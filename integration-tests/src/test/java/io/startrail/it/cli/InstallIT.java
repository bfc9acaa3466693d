package io.startrail.it.cli;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Repo;
import io.startrail.testbed.kubo.Kubo;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** What an operator does with the archive. */
class InstallIT {
  private static final byte[] FILE = Content.random(1, 1_000_000);
  private static final String ACCENTED_REPO = "--repo \"$(printf 'caf\\303\\251')\"";

  @RegisterExtension final Lab lab = new Lab();
  @TempDir Path home;

  @Test
  void theDemoRunsAndTwoNodesCacheForKuboAndAreOperated() throws Exception {
    Installation installed = Installation.unpackIn(home, lab);
    assertThat(installed.run("startrail demo")).contains("Done:");
    assertThat(
            installed.run("bash -c '. startrail-*/share/completion.bash; complete -p startrail'"))
        .contains("_startrail_in_bash");

    KuboDht dht = KuboDht.ofPublicServers(lab, 2);
    installed.run("mkdir repo");
    Repo repo = new Repo(home.resolve("repo"));
    repo.set("Addresses.Swarm", List.of("/ip4/0.0.0.0/tcp/4001"));
    repo.set("Bootstrap", dht.addresses());
    repo.set("Startrail.Limits.MinFreeDisk", 0);
    installed.run("cp repo/config mine && mv -f mine repo/config");
    Child node = installed.start("exec startrail node --repo repo");
    String id = node.awaitOutput("listening \\S+/p2p/(\\w+)\\s").group(1);
    Endpoint agent = Endpoint.of(node).on(installed.machine());
    assertThat(agent.url().getPort()).isEqualTo(9464);
    Child second = installed.start("exec startrail node " + ACCENTED_REPO);
    for (Kubo server : dht.servers()) {
      await("the node is in a routing table").until(() -> server.routingTable("wan").contains(id));
    }

    Kubo origin = dht.client();
    String root = dht.publish(origin, FILE);
    List<Kubo> readers = List.of(dht.client(), dht.client());
    for (var read : readers.stream().map(reader -> reader.cat(root)).toList()) {
      read.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }
    agent.awaitMetric("startrail_cache_bytes", bytes -> bytes > FILE.length);
    for (Kubo leaving : List.of(origin, readers.get(0), readers.get(1))) {
      leaving.stop();
    }
    assertThat(KuboDht.read(dht.client(), root)).isEqualTo(FILE);

    assertThat(installed.run("startrail peers --repo repo")).contains(dht.servers().get(0).id());
    second.awaitOutput("9464 is taken(?s:.*)startrail: serving");
    assertThat(installed.run("startrail top " + ACCENTED_REPO)).contains("The cache is empty");
    Child withoutLauncher =
        installed.start(
            "\"$JAVA_HOME\"/bin/java -jar startrail-*/lib/*cli.jar top " + ACCENTED_REPO);
    assertThat(withoutLauncher.awaitExit()).isEqualTo(2);
    assertThat(withoutLauncher.stderr()).contains("LC_ALL=C.UTF-8").doesNotContain("Exception");

    assertThat(second.terminate()).as("the unit's SuccessExitStatus").isEqualTo(143);
    // This JVM's locale may be unable to name it.
    installed.run("rm -r caf*");
  }
}
