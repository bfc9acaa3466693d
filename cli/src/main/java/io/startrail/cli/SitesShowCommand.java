package io.startrail.cli;

import static io.startrail.cli.Json.text;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "show",
    description =
        "Show one site: its links, its versions, when its record expires, its readers and bytes"
            + " by the day, and its most read paths.",
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {
      "0:all is well",
      "1:the site has a problem, or the cache is off",
      "2:bad usage",
      "3:no agent answers",
      "4:there is no such site"
    })
final class SitesShowCommand extends ReportCommand {
  private static final int FEW_DAYS = 7;
  private static final int FEW_PATHS = 10;

  @Mixin private SiteArgument site = new SiteArgument();

  @Option(
      names = "--all",
      description = "List every day that is kept and 50 paths, and not only 7 and 10.")
  private boolean all;

  @Override
  JsonNode run(Path repo) {
    return AgentClient.of(repo).get("/api/sites/show?" + site.asParameter());
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    out.println(SiteArgument.title(report));
    Rows rows = SitesCommand.stateOf(report);
    report.path("records").forEach(record -> rows.add("Record", describe(record)));
    JsonNode links = report.path("links");
    rows.addIfKnown("Link", links.path("uri"));
    rows.addIfKnown("Gateway", links.path("gateway"));
    rows.addIfKnown("Subdomain", links.path("subdomain"));
    rows.addIfKnown("Domain", links.path("domain"));
    report.path("problems").forEach(problem -> rows.add("PROBLEM", problem.asText()));
    rows.print(out);
    printDays(report.path("usage"), out);
    printPaths(report.path("usage"), out);
    if (!report.path("versions").isEmpty()) {
      out.println();
      out.println("Versions:");
      SitesHistoryCommand.printVersions(report, out);
    }
  }

  @Override
  int exitCode(JsonNode report) {
    return report.path("problems").isEmpty() ? Exit.OK : Exit.FAILED;
  }

  private static String describe(JsonNode record) {
    String time = record.path("expires").asText();
    return (Instant.parse(time).isAfter(Instant.now()) ? "expires " : "EXPIRED ")
        + time
        + (record.path("renewedBy").asText().equals("cache")
            ? "; this cache renews it"
            : "; only its publisher can renew it");
  }

  private void printDays(JsonNode usage, PrintWriter out) {
    List<JsonNode> days = usage.path("days").valueStream().toList();
    List<JsonNode> shown = days.subList(all ? 0 : Math.max(0, days.size() - FEW_DAYS), days.size());
    Table table =
        new Table(
            "DAY (UTC)", ">HTTP READERS", ">HTTP BYTES", ">BITSWAP READERS", ">BITSWAP BYTES");
    for (JsonNode day : shown) {
      table.add(
          dayOf(day.path("start")),
          readers(day.path("http")),
          Units.bytes(day.at("/http/bytes").asLong()),
          readers(day.path("bitswap")),
          Units.bytes(day.at("/bitswap/bytes").asLong()));
    }
    out.println();
    table.print(out);
  }

  private void printPaths(JsonNode usage, PrintWriter out) {
    JsonNode paths = usage.path("paths");
    out.println();
    if (paths.isEmpty()) {
      out.println("No path has been read since " + dayOf(usage.path("since")) + ".");
      return;
    }
    Table table = new Table(">HTTP", ">BITSWAP", "PATH");
    for (JsonNode path : paths.valueStream().limit(all ? paths.size() : FEW_PATHS).toList()) {
      String atLeast = path.path("exact").asBoolean() ? "" : "at least ";
      table.add(
          atLeast + number(path.path("http")),
          atLeast + number(path.path("bitswap")),
          text(path.path("path")));
    }
    out.println("Most read since " + dayOf(usage.path("since")) + ":");
    table.print(out);
  }

  private static String readers(JsonNode traffic) {
    return (traffic.path("estimated").asBoolean() ? "about " : "")
        + number(traffic.path("readers"));
  }

  private static String number(JsonNode value) {
    return String.format(Locale.ROOT, "%,d", value.asLong());
  }

  private static String dayOf(JsonNode time) {
    return text(time).replaceFirst("T.*", "");
  }
}
