package io.startrail.cli;

import static io.startrail.cli.Json.text;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.cli.RepoSearch.Purpose;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Locale;
import picocli.CommandLine.Command;

@Command(
    name = "peers",
    description = "List the node's connections: caches first, then readers, up to 1,000.",
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {"0:listed", "1:the agent refused", "2:bad usage", "3:no agent answers"})
final class PeersCommand extends ReportCommand {
  @Override
  Purpose purpose() {
    return Purpose.LOOK;
  }

  @Override
  JsonNode run(Path repo) {
    return AgentClient.of(repo).get("/api/peers");
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    JsonNode peers = report.path("peers");
    if (peers.isEmpty()) {
      out.println("No peer is connected.");
      return;
    }
    Table table = new Table("PEER", "ADDRESS", "SCOPE", "ROLE", ">RTT", ">WANTS");
    for (JsonNode peer : peers) {
      JsonNode millis = peer.path("roundTripMillis");
      table.add(
          text(peer.path("peerId")),
          text(peer.path("ip")),
          text(peer.path("scope")),
          role(peer),
          millis.isNumber() ? String.format(Locale.ROOT, "%.1f ms", millis.asDouble()) : Json.NONE,
          text(peer.path("openWants")));
    }
    table.print(out);
    long connected = report.path("connected").asLong();
    out.println(
        Units.count(connected, "peer") + (connected > peers.size() ? ", not all listed" : ""));
  }

  private static String role(JsonNode peer) {
    if (peer.path("cache").asBoolean()) {
      return "cache";
    }
    return peer.path("reader").asBoolean() ? "reader" : Json.NONE;
  }
}
