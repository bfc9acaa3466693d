package io.startrail.agent.status;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MetricsTest {
  private static final Path ROOT = Path.of(System.getProperty("startrail.root"));

  private final Metrics metrics = new Metrics();

  @Test
  void exportsWhatWasCounted() {
    metrics.stats().add(Event.DHT_REQUEST, 4);
    metrics.stats().add(Event.SERVED_BYTES, 1000);
    metrics.stats().set(Gauge.PINNED_BYTES, 77);
    metrics.stats().fetchTook(200_000_000);
    assertThat(scrape(metrics).lines())
        .contains(
            "startrail_requests_total{probe=\"dht\",} 4.0",
            "startrail_requests_total{probe=\"bitswap\",} 0.0",
            "startrail_served_bytes_total 1000.0",
            "startrail_pinned_bytes 77.0",
            "startrail_fetch_duration_seconds_bucket{le=\"0.1\",} 0.0",
            "startrail_fetch_duration_seconds_bucket{le=\"0.25\",} 1.0",
            "startrail_hook_attached{hook=\"dht\",} 1.0",
            "startrail_hook_attached{hook=\"bitswap\",} 0.0",
            "startrail_mode{mode=\"observe\",} 1.0",
            "startrail_mode{mode=\"cache\",} 0.0",
            "startrail_config_reloads_total{outcome=\"ok\",} 3.0",
            "startrail_config_reloads_total{outcome=\"failed\",} 1.0",
            "startrail_denylist_rules 7.0",
            "startrail_denylist_bad_lines 2.0",
            "startrail_connected_peers 2.0",
            "startrail_routing_table_peers{dht=\"lan\",} 1.0",
            "startrail_announced_addresses{scope=\"private\",} 1.0",
            "startrail_announced_addresses{scope=\"public\",} 0.0",
            "startrail_inbound_connections_total 5.0",
            "startrail_unreachable{cause=\"unannounced\",} 1.0",
            "startrail_site_held_bytes{site=\"/ipns/a.test\",} 2999.0",
            "startrail_site_resolved_timestamp_seconds{site=\"/ipns/a.test\",} 60.0",
            "startrail_site_findable{site=\"/ipns/a.test\",answer=\"lan_only\",} 1.0",
            "startrail_site_findable{site=\"/ipns/a.test\",answer=\"yes\",} 0.0",
            "startrail_gateway_responses_total{status=\"404\",} 6.0",
            "startrail_gateway_refusals_total{reason=\"address_limit\",} 9.0",
            "startrail_gateway_waiting_requests 3.0",
            "startrail_problems 1.0");
  }

  @Test
  void nodesShareNothing() {
    metrics.stats().count(Event.SERVED_BLOCKS);
    metrics.stats().fetchTook(1);
    assertThat(scrape(new Metrics()))
        .contains("served_blocks_total 0.0", "fetch_duration_seconds_count 0.0")
        .doesNotContain("12D3KooW");
  }

  @Test
  void theReferenceListsExactlyTheMetricsAndTheirLabelValues() throws IOException {
    String text = scrape(metrics);
    List<String> exported =
        find("(?m)^# TYPE (\\S+) (\\S+)", text)
            .map(m -> m.group(1) + " " + m.group(2) + " " + labelsOf(m.group(1), text))
            .toList();
    List<String> documented =
        find(
                "(?m)^\\| `(startrail_\\w+)` \\| (\\w+) \\|([^|]*)\\|",
                Files.readString(ROOT.resolve("docs/metrics.md")))
            .map(m -> m.group(1) + " " + m.group(2) + " " + m.group(3).replace("`", "").strip())
            .toList();
    assertThat(documented).containsExactlyInAnyOrderElementsOf(exported);
  }

  @Test
  void theRulesAndTheDashboardUseOnlyWhatIsExported() throws IOException {
    String text = scrape(metrics);
    for (String file : List.of("alerts.yml", "grafana-dashboard.json")) {
      String source = Files.readString(ROOT.resolve("monitoring").resolve(file)).replace("\\", "");
      List<MatchResult> selectors = find("(startrail_\\w+)(\\{[^}]*}|)", source).toList();
      assertThat(selectors).isNotEmpty();
      for (MatchResult selector : selectors) {
        assertThat(text).containsPattern("(?m)^" + selector.group(1) + "[ {]");
        find("(\\w+)=~?\"([\\w|]+)\"", selector.group(2))
            .flatMap(m -> Stream.of(m.group(2).split("\\|")).map(v -> m.group(1) + "=\"" + v + '"'))
            .map(label -> selector.group(1) + "\\{(.*,)?" + label)
            .forEach(series -> assertThat(text).containsPattern(series));
      }
    }
  }

  /** As the reference writes them: "label: a, b", or only the names where the values vary. */
  private static String labelsOf(String metric, String text) {
    String varying =
        find("(?m)^" + metric + "\\{((site|status)=.*),}", text)
            .map(m -> m.group(1).replaceAll("=\"[^\"]*\"", "").replace(",", ", "))
            .distinct()
            .collect(joining());
    if (!varying.isEmpty()) {
      return varying;
    }
    List<MatchResult> series = find("(?m)^" + metric + "\\{(\\w+)=\"(\\w+)\"", text).toList();
    return series.isEmpty()
        ? ""
        : series.stream()
            .map(m -> m.group(2))
            .collect(joining(", ", series.get(0).group(1) + ": ", ""));
  }

  private static Stream<MatchResult> find(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results();
  }

  private static String scrape(Metrics metrics) {
    return metrics.exporter(new FakeNode()).get();
  }
}
