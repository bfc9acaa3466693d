package io.startrail.cli;

import static io.startrail.cli.Json.text;
import static io.startrail.cli.Units.bytes;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "sites",
    description = {
      "Show each followed site: its root, how much is held, who can find it, and what is wrong.",
      "It looks their names up first, for at most 10 s."
    },
    subcommands = {
      SitesShowCommand.class,
      SitesAddCommand.class,
      SitesRemoveCommand.class,
      SitesRefreshCommand.class,
      SitesHistoryCommand.class,
      SitesRollbackCommand.class,
      SitesWaitCommand.class
    },
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {
      "0:all is well",
      "1:a site, the config or the cache has a problem",
      "2:bad usage",
      "3:no agent answers"
    })
final class SitesCommand extends ReportCommand {
  private static final Duration TIME_FOR_LOOKUPS = Duration.ofSeconds(10);
  private static final int FEW_PINS = 10;

  @Option(names = "--all", description = "List every pin, and not only the first ten.")
  private boolean all;

  @Override
  JsonNode run(Path repo) {
    FollowedSites sites = new FollowedSites(repo);
    sites.refresh(null);
    return sites.awaitLookups(site -> true, TIME_FOR_LOOKUPS);
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    if (report.path("sites").isEmpty() && report.path("problems").isEmpty()) {
      out.println("No site is followed. Add one with startrail sites add, or startrail publish.");
    }
    Map<Boolean, List<JsonNode>> byIsPin =
        report.path("sites").valueStream().collect(Collectors.groupingBy(SitesCommand::isPlainPin));
    List<Runnable> paragraphs = new ArrayList<>();
    byIsPin
        .getOrDefault(false, List.of())
        .forEach(site -> paragraphs.add(() -> printSite(site, out)));
    List<JsonNode> pins = byIsPin.get(true);
    if (pins != null) {
      paragraphs.add(() -> printPins(pins, out));
    }
    long shared = report.path("sharedBytes").asLong();
    if (shared > 0) {
      String saving = "The sites share blocks, so they take %s less than their sum.";
      paragraphs.add(() -> out.println(saving.formatted(bytes(shared))));
    }
    if (!report.path("problems").isEmpty()) {
      paragraphs.add(() -> Rows.printProblems(report, out));
    }
    String gap = "";
    for (Runnable paragraph : paragraphs) {
      out.print(gap);
      paragraph.run();
      gap = System.lineSeparator();
    }
  }

  private static void printSite(JsonNode site, PrintWriter out) {
    out.println(SiteArgument.title(site));
    Rows rows = stateOf(site);
    rows.add("Served", bytes(site.path("servedBytes").asLong()) + " since the node started");
    site.path("problems").forEach(problem -> rows.add("PROBLEM", text(problem)));
    rows.print(out);
  }

  /** How much of a site is held, why, and who can find it. */
  static Rows stateOf(JsonNode site) {
    Rows rows = new Rows("  ");
    rows.add("State", state(site) + Json.leftOut(site));
    rows.addIfKnown("Root", site.path("root"));
    rows.addIfKnown("Next", site.path("nextRoot"));
    if (site.path("size").asLong() > 0) {
      rows.add("Held", Json.held(site));
    }
    if (!site.path("sources").isEmpty()) {
      rows.add("From", origin(site));
    }
    rows.addIfKnown("Resolved", site.path("resolved"));
    rows.add("Findable", findable(site));
    rows.add("Siblings", Units.count(site.path("siblings").asLong(), "other cache"));
    return rows;
  }

  /** There may be hundreds, so each has one line. Those with a problem come first. */
  private void printPins(List<JsonNode> pins, PrintWriter out) {
    List<JsonNode> shown =
        pins.stream()
            .sorted(Comparator.comparing(pin -> pin.path("problems").isEmpty()))
            .limit(all ? pins.size() : FEW_PINS)
            .toList();
    Table table = new Table("PINNED", "STATE", ">SIZE", ">SERVED", "TOKEN");
    Rows problems = new Rows("");
    for (JsonNode pin : shown) {
      String name = text(pin.path("name"));
      table.add(
          name,
          text(pin.path("state")) + Json.leftOut(pin),
          bytes(pin.path("size").asLong()),
          bytes(pin.path("servedBytes").asLong()),
          pin.path("tokens").isEmpty() ? Json.NONE : list(pin.path("tokens")));
      pin.path("problems").forEach(problem -> problems.add("PROBLEM", name + ": " + text(problem)));
    }
    table.print(out);
    if (shown.size() < pins.size()) {
      out.printf(
          "And %s; --all lists them.%n", Units.count(pins.size() - shown.size(), "more pin"));
    }
    problems.print(out);
  }

  private static boolean isPlainPin(JsonNode site) {
    return site.path("sources").size() == 1 && FollowedSites.hasSource(site, "pinned");
  }

  private static String origin(JsonNode site) {
    JsonNode tokens = site.path("tokens");
    return list(site.path("sources")) + (tokens.isEmpty() ? "" : " by token " + list(tokens));
  }

  private static String list(JsonNode texts) {
    return texts.valueStream().map(Json::text).collect(joining(", "));
  }

  /** Publishers go offline on the word "whole", so it is not said of what may be an old root. */
  private static String state(JsonNode site) {
    String state = text(site.path("state"));
    if (state.equals("resolving")
        && site.path("label").isTextual()
        && site.path("problems").isEmpty()) {
      return "nothing is deployed yet";
    }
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
