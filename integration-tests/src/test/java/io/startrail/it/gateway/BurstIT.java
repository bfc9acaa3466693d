package io.startrail.it.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Tools;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** One other machine asks a host with a small heap for 200 pictures at once, as a CDN does. */
class BurstIT {
  private static final int PORT = 8080;
  private static final int PICTURES = 200;
  private static final int PICTURE_BYTES = 300_000;
  private static final Map<String, Long> ALL_SENT = Map.of("200", (long) PICTURES);

  @RegisterExtension final Lab lab = new Lab();

  private Machine reader;
  private String album;
  private Path saved;

  @Test
  void getsEveryPictureUnlessTheOperatorSetsALimit() throws Exception {
    Tools.require("curl");
    Path pictures = Files.createDirectory(lab.directory().resolve("pictures"));
    for (int i = 0; i < PICTURES; i++) {
      Files.write(pictures.resolve(i + ".jpg"), Content.random(i, PICTURE_BYTES));
    }
    Kubo origin = lab.kubo(lab.internet().publicMachine()).start();
    String root = origin.cli("add", "-rQ", "--cid-version=1", pictures.toString());
    Machine machine = lab.internet().publicMachine();
    Host host =
        lab.host(HostKind.EMBEDDED, machine)
            .jvmFlags("-Xmx64m")
            .bootstrap(origin.address())
            .setting("Gateway.Listen", "0.0.0.0:" + PORT)
            .setting("Gateway.FetchOthers", true)
            .start();
    host.agent().awaitMetric("startrail_connected_peers", peers -> peers > 0);
    reader = lab.internet().publicMachine();
    album = "http://%s:%d/ipfs/%s".formatted(machine.ip(), PORT, root);
    saved = Files.createDirectory(lab.directory().resolve("saved"));

    assertThat(burst()).as("while they are fetched").isEqualTo(ALL_SENT);
    assertSaved(pictures);
    assertThat(burst()).as("once they are held").isEqualTo(ALL_SENT);
    assertSaved(pictures);
    assertThat(host.metric("startrail_gateway_refusals_total", "address_limit")).isZero();

    host.reconfigure("Gateway.MaxConnectionsPerAddress", 2);
    assertThat(burst()).containsKey("429");
    assertThat(host.metric("startrail_gateway_refusals_total", "address_limit")).isPositive();

    host.reconfigure("Gateway.TrustedProxies", List.of(reader.ip() + "/24"));
    assertThat(burst()).as("from a trusted proxy").isEqualTo(ALL_SENT);
  }

  /** How many requests got each status. A connection that failed counts as 000. */
  private Map<String, Long> burst() throws IOException {
    return reader
        .script(
            """
            curl -s -m 80 --noproxy '*' --parallel --parallel-immediate --parallel-max %d \
              --no-progress-meter -w '%%{http_code}\\n' -o '%s/#1.jpg' '%s/[0-%d].jpg' 2>/dev/null || true
            """
                .formatted(PICTURES, saved, album, PICTURES - 1))
        .lines()
        .collect(Collectors.groupingBy(Function.identity(), Collectors.counting()));
  }

  private void assertSaved(Path pictures) throws IOException {
    for (int i = 0; i < PICTURES; i++) {
      Path copy = saved.resolve(i + ".jpg");
      assertThat(Files.mismatch(copy, pictures.resolve(i + ".jpg"))).as("" + copy).isEqualTo(-1);
      Files.delete(copy);
    }
  }
}
