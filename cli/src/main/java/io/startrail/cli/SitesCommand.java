package io.startrail.cli;

import static io.startrail.cli.Json.text;
import static io.startrail.cli.Units.bytes;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;

@Command(
    name = "sites",
    description =
        "Show each followed site: its root, how much is held, who can find it, and what is wrong.",
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {"0:all is well", "1:a site has a problem", "2:bad usage", "3:no agent answers"})
final class SitesCommand extends ReportCommand {
  @Override
  JsonNode run(Path repo) {
    return AgentClient.of(repo).get("/api/sites");
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    if (report.path("sites").isEmpty()) {
      out.println("No site is followed. List them in Startrail.Sites, with Mode \"cache\".");
    }
    String gap = "";
    for (JsonNode site : report.path("sites")) {
      out.println(gap + text(site.path("name")));
      gap = System.lineSeparator();
      Rows rows = new Rows("  ");
      rows.add("State", text(site.path("state")));
      rows.addIfKnown("Root", site.path("root"));
      rows.addIfKnown("Next", site.path("nextRoot"));
      if (site.path("size").asLong() > 0) {
        rows.add("Held", Json.held(site));
      }
      rows.addIfKnown("Resolved", site.path("resolved"));
      rows.add("Findable", findable(site));
      rows.add("Served", bytes(site.path("servedBytes").asLong()));
      rows.add("Siblings", Units.count(site.path("siblings").asLong(), "other cache"));
      site.path("problems").forEach(problem -> rows.add("PROBLEM", text(problem)));
      rows.print(out);
    }
  }

  private static String findable(JsonNode site) {
    String answer =
        switch (site.path("findable").asText()) {
          case "yes" -> "yes, by strangers";
          case "root_only" -> "its root is, but the public DHT lacks its IPNS record";
          case "lan_only" -> "only on the LAN";
          case "undialable" -> "no: the DHT has no address of this node that strangers can dial";
          case "no" -> "no: no DHT server names this node";
          default -> "not known";
        };
    JsonNode time = site.path("lookedUp");
    return time.isTextual() ? answer + " (looked up " + time.asText() + ")" : answer;
  }

  @Override
  int exitCode(JsonNode report) {
    return report.path("sites").valueStream().allMatch(site -> site.path("problems").isEmpty())
        ? Exit.OK
        : Exit.FAILED;
  }
}
