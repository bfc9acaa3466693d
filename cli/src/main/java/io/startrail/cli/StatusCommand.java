package io.startrail.cli;

import static io.startrail.cli.Json.text;
import static io.startrail.cli.Json.total;
import static io.startrail.cli.Units.bytes;
import static io.startrail.cli.Units.count;
import static io.startrail.cli.Units.percent;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.cache.text.Messages;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Command;

@Command(
    name = "status",
    description = "Show what the agent is doing, and any problems it has.",
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {"0:healthy", "1:it has problems", "2:bad usage", "3:no agent answers"})
final class StatusCommand extends ReportCommand {
  @Override
  JsonNode run(Path repo) {
    AgentClient agent = AgentClient.of(repo);
    return ((ObjectNode) agent.status()).put("url", agent.url + "/");
  }

  @Override
  void print(JsonNode status, PrintWriter out) {
    JsonNode gauges = status.path("gauges");
    JsonNode counters = status.path("counters");
    long used = gauges.path("cache_bytes").asLong();
    long cap = gauges.path("storage_max_bytes").asLong();
    long hits = counters.at("/lookups/hit").asLong();
    long lookups = total(counters.path("lookups"));
    Duration uptime = Duration.ofSeconds(status.path("uptimeSeconds").asLong());

    Map<String, String> rows = new LinkedHashMap<>();
    rows.put("State", text(status.path("state")) + ", up " + Units.duration(uptime));
    rows.put("Mode", text(status.path("mode")));
    rows.put("Node", text(status.path("host")) + " " + text(status.path("peerId")));
    rows.put("Repo", text(status.path("repo")));
    rows.put("Page", text(status.path("url")));
    rows.put("Hooks", hooks(status.path("hooks")));
    rows.put("Storage", bytes(used) + " of " + bytes(cap) + " (" + percent(used, cap) + ")");
    rows.put("Cached", count(gauges.path("cache_blocks").asLong(), "block"));
    rows.put("Pinned", bytes(gauges.path("pinned_bytes").asLong()));
    rows.put("Requests", series(counters.path("requests")));
    rows.put("Hits", percent(hits, lookups) + " of " + count(lookups, "lookup"));
    rows.put("Fetches", series(counters.path("fetches")));
    rows.put("Skipped", series(counters.path("skipped_fetches")));
    rows.put("Fetched", bytes(total(counters.path("fetched_bytes"))));
    rows.put("Served", bytes(total(counters.path("served_bytes"))));
    rows.put("Denylist", count(status.at("/denylist/rules").asLong(), "rule"));
    rows.forEach((name, value) -> out.printf("%-9s %s%n", name, Messages.escape(value)));
    status.path("problems").forEach(problem -> out.println("PROBLEM   " + text(problem)));
  }

  @Override
  int exitCode(JsonNode status) {
    return status.path("problems").isEmpty() ? Exit.OK : Exit.FAILED;
  }

  private static String hooks(JsonNode hooks) {
    return hooks
        .propertyStream()
        .map(hook -> hook.getKey() + (hook.getValue().asBoolean() ? " attached" : " NOT attached"))
        .collect(joining(", "));
  }

  private static String series(JsonNode counter) {
    return total(counter) == 0
        ? "none"
        : counter
            .propertyStream()
            .filter(series -> series.getValue().asLong() > 0)
            .map(series -> series.getValue().asLong() + " " + series.getKey().replace('_', ' '))
            .collect(joining(", "));
  }
}
