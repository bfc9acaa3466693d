package io.startrail.it.ops;

import static io.startrail.it.harness.Wait.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Tools;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class PrometheusIT {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Path MONITORING = Checkout.root().resolve("monitoring");

  @RegisterExtension final Lab lab = new Lab();

  @Test
  void promtoolAcceptsTheConfigAndEveryAlertPassesItsTest() throws Exception {
    assertSucceeds(promtool("check", "config", "prometheus.yml"));
    assertSucceeds(promtool("test", "rules", "alerts.test.yml"));

    String tests = Files.readString(MONITORING.resolve("alerts.test.yml"));
    String docs = Files.readString(Checkout.root().resolve("docs/metrics.md"));
    String rules = Files.readString(MONITORING.resolve("alerts.yml"));
    assertThat(Pattern.compile("alert: (\\w+)").matcher(rules).results().map(m -> m.group(1)))
        .isNotEmpty()
        .allSatisfy(alert -> assertThat(tests).contains("alertname: " + alert))
        .allSatisfy(alert -> assertThat(docs).contains("`" + alert + "`"));
  }

  @Test
  void prometheusScrapesTheAgentAndAnswersEveryDashboardQuery() throws Exception {
    String program = Tools.onPath("prometheus");
    Host host = lab.host(HostKind.EMBEDDED).start();
    Endpoint prometheus = startPrometheus(program, host.agent().url());
    Crowd.around(host, lab).read("sha2-256");

    Path scrape =
        Files.writeString(lab.directory().resolve("scrape"), host.agent().metrics().text());
    assertSucceeds(promtool("check", "metrics").redirectInput(scrape.toFile()));

    await("the served bytes in Prometheus")
        .until(() -> !query(prometheus, "startrail_served_bytes_total >= 100000").isEmpty());
    List<String> queries =
        JSON.readTree(MONITORING.resolve("grafana-dashboard.json").toFile())
            .findValuesAsText("expr");
    assertThat(queries).isNotEmpty();
    for (String expr : queries) {
      String concrete = expr.replace("$instance", ".*").replace("$__rate_interval", "1m");
      await("data for " + expr).until(() -> !query(prometheus, concrete).isEmpty());
    }
    String rules = prometheus.get("/api/v1/rules").body();
    assertThat(rules).contains("StartrailDown").doesNotContain("\"health\":\"err\"");
  }

  /** With the shipped config, but for the target's port and quicker intervals. */
  private Endpoint startPrometheus(String program, URI agent) throws Exception {
    String shipped = Files.readString(MONITORING.resolve("prometheus.yml"));
    assertThat(shipped).containsOnlyOnce("127.0.0.1:9464");
    Path config = lab.directory().resolve("prometheus.yml");
    Files.writeString(
        config, shipped.replace("127.0.0.1:9464", agent.getAuthority()).replace("15s", "1s"));
    Files.copy(MONITORING.resolve("alerts.yml"), config.resolveSibling("alerts.yml"));
    Child process =
        lab.start(
            "prometheus",
            new ProcessBuilder(
                program,
                "--config.file=" + config,
                "--storage.tsdb.path=" + config.resolveSibling("tsdb"),
                "--web.listen-address=127.0.0.1:0"));
    String address = process.awaitOutput("Listening on\".* address=([\\d.]+:\\d+)\\s").group(1);
    process.awaitOutput("Server is ready");
    return new Endpoint(URI.create("http://" + address));
  }

  private static JsonNode query(Endpoint prometheus, String expr)
      throws IOException, InterruptedException {
    String body = prometheus.get("/api/v1/query?query=" + URLEncoder.encode(expr, UTF_8)).body();
    assertThat(body).as(expr).contains("\"status\":\"success\"");
    return JSON.readTree(body).at("/data/result");
  }

  private static ProcessBuilder promtool(String... arguments) {
    ProcessBuilder command = new ProcessBuilder(Tools.onPath("promtool"));
    command.command().addAll(List.of(arguments));
    return command.directory(MONITORING.toFile());
  }

  private void assertSucceeds(ProcessBuilder command) throws Exception {
    Child process = lab.start("promtool", command);
    assertThat(process.awaitExit()).withFailMessage(process::output).isZero();
  }
}
