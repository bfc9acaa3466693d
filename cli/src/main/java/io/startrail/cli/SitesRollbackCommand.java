package io.startrail.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "rollback",
    description = {
      "Move an own site's name back to an earlier version.",
      "For any other name, say what would do that."
    },
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {
      "0:the name has moved",
      "1:the cache lacks the key, or could not move it",
      "2:bad usage",
      "3:no agent answers",
      "4:there is no such site or version"
    })
final class SitesRollbackCommand extends ReportCommand {
  @Mixin private SiteArgument site = new SiteArgument();

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "CID",
      description = "One from startrail sites history. Default: the one before the current.")
  private @Nullable String version;

  @Override
  JsonNode run(Path repo) {
    String cid = version == null ? "" : "&cid=" + CidArgument.parse(version);
    return AgentClient.of(repo).post("/api/sites/rollback?" + site.asParameter() + cid);
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    out.println(
        SiteArgument.title(report) + " now points to " + Json.text(report.path("root")) + ".");
  }
}
