package io.startrail.it.gateway;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Commands;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.NameServer;
import io.startrail.it.harness.Tools;
import io.startrail.it.sites.Pages;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The gateway logs what curl received, and {@code startrail replay} reads that log. */
class AccessLogIT {
  private static final String DOMAIN = "site.test";

  @RegisterExtension final Lab lab = new Lab();

  private final List<String> received = new ArrayList<>();
  private Machine reader;
  private String gateway;

  @Test
  void replayTellsFilesApartByPathSubdomainAndDomain() throws Exception {
    Tools.require("curl");
    NameServer.require();
    Kubo origin = lab.kubo(lab.internet().publicMachine()).start();
    String site = new Pages(lab).with("a.bin", 1, 1000).addTo(origin, "--cid-version=1");
    String other = new Pages(lab).with("a.bin", 2, 300_000).addTo(origin, "--cid-version=1");
    NameServer.withDnsLink(lab, DOMAIN, site);
    Machine machine = lab.internet().publicMachine();
    Host host =
        lab.host(HostKind.EMBEDDED, machine)
            .bootstrap(origin.address())
            .setting("Sites", List.of(DOMAIN, other))
            .setting("Gateway.Listen", "0.0.0.0:8080")
            .start();
    Web web = Web.of(host, machine);
    for (String root : List.of("/ipns/" + DOMAIN, "/ipfs/" + other)) {
      await(root + " is served").until(() -> web.get(root + "/a.bin").statusCode() == 200);
    }
    host.reconfigure("Gateway.AccessLog", "access.log");
    reader = lab.internet().publicMachine();
    gateway = "http://" + machine.ip() + ":8080";

    get(DOMAIN, "/a.bin");
    get(machine.ip(), "/ipns/" + DOMAIN + "/a.bin");
    get(other + ".ipfs.localhost", "/a.bin");
    get(machine.ip(), "/ipfs/" + other + "/a.bin");
    get(site + ".ipfs.localhost", "/a.bin");
    get(DOMAIN, "/missing");
    get(DOMAIN, "/?broken=%");

    Path log = host.repo().path().resolve("access.log");
    await("every line").until(() -> Files.exists(log) && Files.readAllLines(log).size() == 7);
    assertThat(Files.readAllLines(log))
        .map(line -> line.replaceFirst(" - - .*?\" (\\d+ \\d+) \".*", " $1"))
        .containsExactlyInAnyOrderElementsOf(received);

    Child replay = Commands.alone(lab, "replay", log.toString(), "--capacity=1MB", "--json");
    assertThat(replay.awaitExit()).as(replay.output()).isZero();
    JsonNode report = new ObjectMapper().readTree(replay.stdout());
    assertThat(report.path("requests").asInt()).isEqualTo(5);
    assertThat(report.path("skippedLines").asInt()).isEqualTo(2);
    assertThat(report.path("keys").asInt()).isEqualTo(3);
    assertThat(report.at("/baselines/lru/hitBytes").asLong()).isEqualTo(301_000);
  }

  /** Notes the reader, the status and the body's bytes, as curl saw them. */
  private void get(String host, String path) throws IOException {
    String curl =
        "curl -s --noproxy '*' -o /dev/null -w '%%{http_code} %%{size_download}' -H 'Host: %s' '%s'";
    received.add(reader.ip() + " " + reader.script(curl.formatted(host, gateway + path)).strip());
  }
}
