package io.startrail.it.uploads;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.gateway.Web;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Rounds;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.internet.Shell;
import io.startrail.testbed.kubo.Kubo;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The time from starting {@code ipfs dag import} until the gateway has given a file of the site,
 * against a Kubo daemon in turns. Each round has a new site. Not part of the build: see
 * docs/benchmarks.md.
 */
class ImportBenchmark {
  private static final int FILES = 10_000;
  private static final int LARGEST_FILE = 50_000;
  private static final long SEED = Long.getLong("it.seed", 1);

  /** By default Kubo syncs no block's file. The cache always does. */
  private static final boolean KUBO_SYNCS = Boolean.getBoolean("bench.kuboSyncs");

  private static final int GATEWAY_PORT = 8080;
  private static final int API_PORT = 5001;

  @RegisterExtension final Lab lab = new Lab();
  private Kubo publisher;
  private SeededSite site;
  private int siteRound = -1;

  /** The options are those that the {@code ipfs} command needs to reach it. */
  private record Server(Process process, Machine machine, List<String> options) {}

  /** Only its command is used, on a machine of its own. */
  @BeforeEach
  void setUpPublisher() throws Exception {
    publisher = lab.kubo(lab.internet().publicMachine()).start();
    publisher.stop();
  }

  /** Each node has a new repo, and has run for three seconds. */
  @Test
  void fresh() throws Exception {
    new Rounds(0, 5)
        .compare(
            round -> importOnce(startKubo(), round),
            round -> importOnce(startCache(), round),
            "fresh, ms",
            "fresh, server's CPU in ms");
  }

  /** Each node has taken two such sites before. */
  @Test
  void warm() throws Exception {
    Server kubo = startKubo();
    Server cache = startCache();
    new Rounds(2, 5)
        .compare(
            round -> timeImport(kubo, round),
            round -> timeImport(cache, round),
            "warm, ms",
            "warm, server's CPU in ms");
  }

  private Server startKubo() throws Exception {
    Kubo kubo =
        lab.kubo(lab.internet().publicMachine())
            .set("Datastore.Spec.mounts.0.sync", KUBO_SYNCS)
            .set("Addresses.API", "/ip4/0.0.0.0/tcp/" + API_PORT)
            .set("Addresses.Gateway", "/ip4/127.0.0.1/tcp/" + GATEWAY_PORT)
            .start();
    return new Server(kubo.process(), kubo.machine(), List.of());
  }

  private Server startCache() throws Exception {
    Machine machine = lab.internet().publicMachine();
    HostBuilder builder =
        lab.host(HostKind.EMBEDDED, machine)
            .withUsualJvm()
            // The default, which the harness turns off and which costs a check for each block.
            .setting("Limits.MinFreeDisk", "1GB")
            .setting("Gateway.Listen", "127.0.0.1:" + GATEWAY_PORT)
            .setting("Publish.Listen", "0.0.0.0:" + API_PORT);
    String token = Target.token(builder, "ci");
    Host host = builder.start();
    return new Server(host.process().process(), machine, List.of("--api-auth=bearer:" + token));
  }

  private double[] importOnce(Server server, int round) throws Exception {
    TimeUnit.SECONDS.sleep(3);
    double[] figures = timeImport(server, round);
    server.process.destroyForcibly().waitFor();
    return figures;
  }

  private double[] timeImport(Server server, int round) throws Exception {
    Path car = lab.directory().resolve("site.car");
    if (siteRound != round) {
      siteRound = round;
      site = SeededSite.random(new SplittableRandom(SEED * 1000 + round), FILES, LARGEST_FILE);
      Files.write(car, site.car());
    }
    List<String> command = new ArrayList<>(server.options);
    command.add("--api=/ip4/" + server.machine.ip() + "/tcp/" + API_PORT);
    command.addAll(List.of("dag", "import", car.toString()));
    // Neither is to pay for what the other, or the test, has left unwritten.
    Shell.script("sync");

    double cpuBefore = Rounds.cpuMillis(server.process);
    long start = System.nanoTime();
    String output = publisher.cli(command.toArray(String[]::new));
    HttpResponse<byte[]> read =
        new Web(server.machine.controlIp(), GATEWAY_PORT)
            .get("/ipfs/" + site.root() + SeededSite.pathOf(FILES - 1));
    double millis = (System.nanoTime() - start) / 1e6;
    double cpuMillis = Rounds.cpuMillis(server.process) - cpuBefore;

    assertThat(output).containsPattern("Pinned root\\s+" + site.root() + "\\s+success");
    assertThat(read.body()).isEqualTo(site.files().get(FILES - 1).content());
    return new double[] {millis, cpuMillis};
  }
}
