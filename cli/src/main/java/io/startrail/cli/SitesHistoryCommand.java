package io.startrail.cli;

import static io.startrail.cli.Json.text;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "history",
    description = "List a site's last versions, newest first, and which of them are still held.",
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {
      "0:listed",
      "1:the cache is off",
      "2:bad usage",
      "3:no agent answers",
      "4:there is no such site"
    })
final class SitesHistoryCommand extends ReportCommand {
  @Mixin private SiteArgument site = new SiteArgument();

  @Override
  JsonNode run(Path repo) {
    return AgentClient.of(repo).get("/api/sites/history?" + site.asParameter());
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    if (report.path("versions").isEmpty()) {
      out.println(SiteArgument.title(report) + " has no version yet.");
      return;
    }
    out.println(SiteArgument.title(report));
    printVersions(report, out);
  }

  static void printVersions(JsonNode report, PrintWriter out) {
    boolean isOwn = report.path("label").isTextual();
    Table table =
        new Table("", "TIME", "ROOT", ">SIZE", "HELD", isOwn ? "BY" : "", isOwn ? "NOTE" : "");
    for (JsonNode version : report.path("versions")) {
      long size = version.path("size").asLong();
      table.add(
          version.path("current").asBoolean() ? "current" : "",
          text(version.path("time")),
          text(version.path("root")) + text(version.path("path")),
          size == 0 ? Json.NONE : Units.bytes(size),
          text(version.path("held")),
          isOwn ? deployer(version) : "",
          text(version.path("note")));
    }
    table.print(out);
  }

  /** A version with no time was not deployed here. */
  private static String deployer(JsonNode version) {
    if (version.path("token").isTextual()) {
      return "token " + text(version.path("token"));
    }
    return version.path("time").isTextual() ? "operator" : "another holder of the key";
  }
}
