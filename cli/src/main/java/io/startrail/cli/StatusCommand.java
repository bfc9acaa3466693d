package io.startrail.cli;

import static io.startrail.cli.Json.text;
import static io.startrail.cli.Json.total;
import static io.startrail.cli.Units.bytes;
import static io.startrail.cli.Units.count;
import static io.startrail.cli.Units.percent;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.cli.RepoSearch.Purpose;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import picocli.CommandLine.Command;

@Command(
    name = "status",
    description = "Say whether the node is working, what it is doing, and any problems it has.",
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {
      "0:it has no problems",
      "1:it has problems",
      "2:bad usage",
      "3:no agent answers"
    })
final class StatusCommand extends ReportCommand {
  @Override
  Purpose purpose() {
    return Purpose.LOOK;
  }

  @Override
  JsonNode run(Path repo) {
    AgentClient agent = AgentClient.of(repo);
    return ((ObjectNode) agent.status()).put("url", agent.url + "/");
  }

  @Override
  void print(JsonNode status, PrintWriter out) {
    JsonNode gauges = status.path("gauges");
    JsonNode counters = status.path("counters");
    long used =
        Math.max(gauges.path("cache_bytes").asLong(), gauges.path("cache_disk_bytes").asLong());
    long cap = gauges.path("storage_max_bytes").asLong();
    long hits = counters.at("/lookups/hit").asLong();
    long lookups = total(counters.path("lookups"));
    Duration uptime = Duration.ofSeconds(status.path("uptimeSeconds").asLong());

    printVerdict(status.path("verdict"), out);
    Rows rows = new Rows("");
    rows.add("State", text(status.path("state")) + ", up " + Units.duration(uptime));
    rows.add("Mode", text(status.path("mode")));
    rows.add("Node", text(status.path("host")) + " " + text(status.path("peerId")));
    rows.add("Repo", text(status.path("repo")));
    rows.add("Page", text(status.path("url")));
    rows.addIfKnown("Gateway", status.path("gateway"));
    if (status.path("gateway").isTextual() && status.has("gatewayLoad")) {
      addGatewayLoad(rows, status.path("gatewayLoad"));
    }
    rows.addIfKnown("Publish", status.path("publish"));
    rows.add("Hooks", hooks(status.path("hooks")));
    if (status.path("network").isObject()) {
      addNetwork(rows, status.path("network"));
    }
    rows.add("Storage", bytes(used) + " of " + bytes(cap) + " (" + percent(used, cap) + ")");
    rows.add("Cached", count(gauges.path("cache_blocks").asLong(), "block"));
    rows.add("Pinned", bytes(gauges.path("pinned_bytes").asLong()));
    long uploads = gauges.path("upload_pins").asLong();
    if (uploads > 0) {
      rows.add(
          "Uploads",
          bytes(gauges.path("upload_disk_bytes").asLong())
              + " of disk, in "
              + count(uploads, "pin"));
    }
    rows.add("Requests", series(counters.path("requests")));
    rows.add("Hits", percent(hits, lookups) + " of " + count(lookups, "lookup"));
    if (status.path("state").asText().equals("observing")) {
      rows.add("Projected", projection(gauges, counters.path("projected_requests")));
    }
    rows.add("Fetches", series(counters.path("fetches")));
    rows.add("Skipped", series(counters.path("skipped_fetches")));
    rows.add("Fetched", bytes(total(counters.path("fetched_bytes"))));
    rows.add("Served", bytes(total(counters.path("served_bytes"))));
    rows.add("Denylist", count(status.at("/denylist/rules").asLong(), "rule"));
    if (status.path("sites").asLong() > 0) {
      rows.add("Sites", status.path("sites").asLong() + " followed; see startrail sites");
    }
    status.path("problems").forEach(problem -> rows.add("PROBLEM", problem.asText()));
    rows.print(out);
  }

  @Override
  int exitCode(JsonNode status) {
    return status.path("problems").isEmpty() ? Exit.OK : Exit.FAILED;
  }

  /** An agent of an older release gives none. */
  private static void printVerdict(JsonNode verdict, PrintWriter out) {
    if (verdict.isObject()) {
      out.println(text(verdict.path("headline")) + ".");
      for (JsonNode statement : verdict.path("statements")) {
        out.println("  " + text(statement.path("text")));
        if (statement.path("advice").isTextual()) {
          out.println("    " + text(statement.path("advice")));
        }
      }
      out.println();
    }
  }

  private static void addGatewayLoad(Rows rows, JsonNode load) {
    rows.add(
        "Clients",
        count(load.path("connections").asLong(), "connection")
            + ", "
            + load.path("waiting").asLong()
            + " waiting for a turn");
    JsonNode refusals = load.path("refusals");
    String advice = total(refusals) == 0 ? "" : "; see the limits in docs/gateway.md";
    rows.add("Refused", series(refusals) + advice);
  }

  private static void addNetwork(Rows rows, JsonNode network) {
    long dialledIn = network.path("dialledIn").asLong();
    rows.add(
        "Peers",
        network.path("connectedPeers").asLong()
            + " connected; "
            + (dialledIn == 0
                ? "nobody has dialled in"
                : "dialled in " + count(dialledIn, "time")));
    rows.add(
        "Routing",
        count(network.path("routingTable").asLong(), "peer")
            + " in the public DHT's table, "
            + network.path("lanRoutingTable").asLong()
            + " in the LAN's");
    if (!network.path("relayed").isEmpty()) {
      rows.add("Reached", "through relays, as public peers cannot dial in");
    }
    String announced =
        network.path("announced").valueStream().map(JsonNode::asText).collect(joining(" "));
    rows.add("Announces", announced.isEmpty() ? "no address" : announced);
  }

  private static String projection(JsonNode gauges, JsonNode requests) {
    return "%s hits of %s; would hold %s, %s at 256 KiB each"
        .formatted(
            percent(requests.path("hit").asLong(), total(requests)),
            count(total(requests), "request"),
            count(gauges.path("projected_blocks").asLong(), "block"),
            bytes(gauges.path("projected_bytes").asLong()));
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
