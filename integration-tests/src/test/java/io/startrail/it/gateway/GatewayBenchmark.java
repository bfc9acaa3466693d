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
