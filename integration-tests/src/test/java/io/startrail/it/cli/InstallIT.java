package io.startrail.it.cli;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Repo;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The archive, unpacked in an empty directory, in the C locale, as a user who is not root. */
class InstallIT {
  private static final byte[] FILE = Content.random(1, 1_000_000);
  private static final List<String> AS_NOBODY =
      List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups");
  private static final String ACCENTED_REPO = "--repo \"$(printf 'caf\\303\\251')\"";

  @RegisterExtension final Lab lab = new Lab();
  @TempDir Path home;
  private Machine machine;
  private List<String> unprivileged = AS_NOBODY;

  @BeforeEach
  void unpack() throws Exception {
    File jar = Checkout.cliJar().toFile();
    File[] archives =
        jar.getParentFile()
            .listFiles(
                f -> f.getName().endsWith(".tar.gz") && f.lastModified() >= jar.lastModified());
    if (archives.length == 0) {
      Lab.skipOrFail("this build made no archive; with -Dquick, add -Parchive");
    }
    machine = lab.internet().publicMachine();
    Files.setPosixFilePermissions(home, PosixFilePermissions.fromString("rwxrwxrwx"));
    Files.copy(archives[0].toPath(), home.resolve("archive"));
    if (start("true").awaitExit() != 0) {
      // The tests run as an ordinary user already, who is root only in name.
      unprivileged = List.of();
    }
    run("tar --no-same-owner -xzf archive && mkdir bin && ln -s \"$PWD\"/*/bin/startrail bin");
  }

  @Test
  void theDemoRunsAndTwoNodesCacheForKuboAndAreOperated() throws Exception {
    assertThat(run("startrail demo")).contains("Done:");
    assertThat(run("bash -c '. startrail-*/share/completion.bash; complete -p startrail'"))
        .contains("_complete_startrail");

    KuboDht dht = KuboDht.ofPublicServers(lab, 2);
    run("mkdir repo");
    Repo repo = new Repo(home.resolve("repo"));
    repo.set("Addresses.Swarm", List.of("/ip4/0.0.0.0/tcp/4001"));
    repo.set("Bootstrap", dht.addresses());
    repo.set("Startrail.Limits.MinFreeDisk", 0);
    run("cp repo/config mine && mv -f mine repo/config");
    Child node = start("exec startrail node --repo repo");
    String id = node.awaitOutput("listening \\S+/p2p/(\\w+)\\s").group(1);
    Endpoint agent = Endpoint.of(node).on(machine);
    assertThat(agent.url().getPort()).isEqualTo(9464);
    Child second = start("exec startrail node " + ACCENTED_REPO);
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

    assertThat(run("startrail peers --repo repo")).contains(dht.servers().get(0).id());
    second.awaitOutput("9464 is taken(?s:.*)startrail: serving");
    assertThat(run("startrail top " + ACCENTED_REPO)).contains("The cache is empty");
    Child withoutLauncher =
        start("\"$JAVA_HOME\"/bin/java -jar startrail-*/lib/*cli.jar top " + ACCENTED_REPO);
    assertThat(withoutLauncher.awaitExit()).isEqualTo(2);
    assertThat(withoutLauncher.stderr()).contains("LC_ALL=C.UTF-8").doesNotContain("Exception");

    assertThat(second.terminate()).as("the unit's SuccessExitStatus").isEqualTo(143);
    // This JVM's locale may be unable to name it.
    run("rm -r caf*");
  }

  private String run(String script) throws IOException, InterruptedException {
    Child child = start(script);
    assertThat(child.awaitExit()).withFailMessage(child::output).isZero();
    return child.stdout();
  }

  private Child start(String script) throws IOException {
    List<String> command = new ArrayList<>(unprivileged);
    command.addAll(List.of("env", "-i", "-C", home.toString(), "LC_ALL=C", "HOME=" + home));
    command.add("PATH=" + home.resolve("bin") + ":/usr/bin:/bin");
    command.add("JAVA_HOME=" + System.getProperty("java.home"));
    command.add("STARTRAIL_JAVA_OPTS=-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    command.addAll(List.of("sh", "-c", script));
    return lab.start("installed", new ProcessBuilder(machine.command(command)));
  }
}
