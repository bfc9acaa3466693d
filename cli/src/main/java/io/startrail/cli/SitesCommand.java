package io.startrail.cli;

import static io.startrail.cli.Json.text;
import static io.startrail.cli.Units.bytes;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import picocli.CommandLine.Command;

@Command(
    name = "sites",
    description = {
      "Show each followed site: its root, how much is held, who can find it, and what is wrong.",
      "It looks their names up first, for at most 10 s."
    },
    subcommands = SitesWaitCommand.class,
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {
      "0:all is well",
      "1:a site, the config or the cache has a problem",
      "2:bad usage",
      "3:no agent answers"
    })
final class SitesCommand extends ReportCommand {
  private static final Duration TIME_FOR_LOOKUPS = Duration.ofSeconds(10);

  @Override
  JsonNode run(Path repo) {
    long deadline = System.nanoTime() + TIME_FOR_LOOKUPS.toNanos();
    FollowedSites sites = new FollowedSites(repo);
    sites.refresh(null);
    JsonNode report = sites.report();
    while (report.path("sites").valueStream().anyMatch(FollowedSites::isPending)
        && System.nanoTime() - deadline < 0) {
      FollowedSites.pause();
      report = sites.report();
    }
    return report;
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    if (report.path("sites").isEmpty() && report.path("problems").isEmpty()) {
      out.println("No site is followed. List them in Startrail.Sites, with Mode \"cache\".");
    }
    String gap = "";
    for (JsonNode site : report.path("sites")) {
      out.println(gap + text(site.path("name")));
      gap = System.lineSeparator();
      Rows rows = new Rows("  ");
      rows.add("State", state(site));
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
    long shared = report.path("sharedBytes").asLong();
    if (shared > 0) {
      out.println(
          gap + "The sites share blocks, so they take " + bytes(shared) + " less than their sum.");
    }
    Rows problems = new Rows("");
    report.path("problems").forEach(problem -> problems.add("PROBLEM", text(problem)));
    if (!report.path("problems").isEmpty()) {
      out.print(gap);
    }
    problems.print(out);
  }

  /** Publishers go offline on the word "whole", so it is not said of what may be an old root. */
  private static String state(JsonNode site) {
    String state = text(site.path("state"));
    return state.equals("whole") && site.path("unconfirmed").isTextual()
        ? "this root is held, but the name may have moved on ("
            + site.path("unconfirmed").asText()
            + ")"
        : state;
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
    return report.path("problems").isEmpty()
            && report.path("sites").valueStream().allMatch(site -> site.path("problems").isEmpty())
        ? Exit.OK
        : Exit.FAILED;
  }
}
