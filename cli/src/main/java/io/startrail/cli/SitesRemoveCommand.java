package io.startrail.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "rm",
    aliases = "remove",
    description = "Stop keeping an added site, an own site, or everybody's pins of a CID.",
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {
      "0:removed",
      "1:it needs --force, is in the config, or could not be removed",
      "2:bad usage",
      "3:no agent answers",
      "4:there is no such site"
    })
final class SitesRemoveCommand extends ReportCommand {
  @Mixin private SiteArgument site = new SiteArgument();

  @Option(names = "--force", description = "Also give up uploads, which may be the only copy.")
  private boolean force;

  @Override
  JsonNode run(Path repo) {
    return AgentClient.of(repo).post("/api/sites/rm?" + site.asParameter() + "&force=" + force);
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    long pins = report.path("unpinned").asLong();
    out.println(
        "Removed "
            + SiteArgument.title(report)
            + (pins == 0 ? "." : ", with " + Units.count(pins, "pin") + "."));
    if (FollowedSites.hasSource(report, "config")) {
      out.println("It is still followed, until you remove it from Startrail.Sites in the config.");
    }
    if (FollowedSites.hasSource(report, "deployed") || FollowedSites.hasSource(report, "pinned")) {
      out.println("It is still kept for its publisher; --force ends that too.");
    } else if (report.path("label").isTextual()) {
      out.println("Its key stays in the repo, so a site with this label gets the same name again.");
    }
  }
}
