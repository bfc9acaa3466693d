package io.startrail.it.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Rounds;
import io.startrail.it.harness.Tools;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Requests a second under wrk for one held file, against Kubo's gateway in turns. */
class GatewayBenchmark {
  private static final int PORT = 8080;
  private static final int SECONDS = Integer.getInteger("bench.seconds", 3);

  @RegisterExtension final Lab lab = new Lab();

  @Test
  void smallAndLargeFiles() throws Exception {
    Tools.require("wrk");
    Kubo kubo =
        lab.kubo(lab.internet().publicMachine())
            .set("Addresses.Gateway", "/ip4/127.0.0.1/tcp/" + PORT)
            .start();
    Machine machine = lab.internet().publicMachine();
    Host host =
        lab.host(HostKind.EMBEDDED, machine)
            .withUsualJvm()
            .bootstrap(kubo.address())
            .setting("Gateway.Listen", "127.0.0.1:" + PORT)
            .setting("Gateway.FetchOthers", true)
            .start();
    Web gateway = Web.of(host, machine);

    for (int size : new int[] {4000, 8_000_000}) {
      byte[] file = Content.random(size, size);
      String path = "/ipfs/" + kubo.add(file);
      assertThat(Arrays.mismatch(gateway.get(path).body(), file)).isEqualTo(-1);
      new Rounds(size < 1_000_000 ? 3 : 1, 5)
          .compare(
              round -> new double[] {requestsPerSecond(kubo.machine(), path)},
              round -> new double[] {requestsPerSecond(machine, path)},
              "gateway, requests a second for " + size + " bytes");
    }
  }

  @Test
  void fiveHundredConnectionsFromAnotherMachine() throws Exception {
    Tools.require("wrk");
    Kubo kubo = lab.kubo(lab.internet().publicMachine()).start();
    String path = "/ipfs/" + kubo.add(Content.random(1, 4000));
    Machine reader = lab.internet().publicMachine();
    for (String heap : List.of("-Xmx512m", "-Xmx64m")) {
      Machine machine = lab.internet().publicMachine();
      Host host =
          lab.host(HostKind.EMBEDDED, machine)
              .withUsualJvm()
              .jvmFlags(heap)
              .bootstrap(kubo.address())
              .setting("Gateway.Listen", "0.0.0.0:" + PORT)
              .setting("Gateway.FetchOthers", true)
              .start();
      assertThat(Web.of(host, machine).get(path).statusCode()).isEqualTo(200);
      for (String load : List.of("-c16", "-c16", "-c500")) {
        System.out.println(heap + " " + load);
        System.out.println(
            reader.script(
                "wrk -t1 %s -d%ds --timeout 30s http://%s:%d%s"
                    .formatted(load, SECONDS, machine.ip(), PORT, path)));
      }
      host.stop();
    }
  }

  private static double requestsPerSecond(Machine machine, String path) throws IOException {
    String report =
        machine.script(
            "wrk -t1 -c16 -d%ds --timeout 30s http://127.0.0.1:%d%s"
                .formatted(SECONDS, PORT, path));
    assertThat(report).doesNotContain("Non-2xx", "Socket errors");
    return Double.parseDouble(
        Pattern.compile("Requests/sec:\\s+(\\S+)")
            .matcher(report)
            .results()
            .findFirst()
            .orElseThrow()
            .group(1));
  }
}
