package io.startrail.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "refresh",
    description = "Look up one site's name now, or all, and say what each points to.",
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {
      "0:each name has resolved",
      "1:a lookup failed, or did not end within a minute",
      "2:bad usage",
      "3:no agent answers",
      "4:there is no such site"
    })
final class SitesRefreshCommand extends ReportCommand {
  private static final Duration TIME_FOR_LOOKUPS = Duration.ofMinutes(1);

  @Parameters(arity = "0..1", paramLabel = "SITE", description = SiteArgument.DESCRIPTION)
  private @Nullable String site;

  @Override
  JsonNode run(Path repo) {
    if (site != null && site.isBlank()) {
      throw new Failure(Exit.USAGE, "SITE is empty; leave it out to refresh all");
    }
    FollowedSites sites = new FollowedSites(repo);
    String name = sites.refreshOrFail(site);
    Predicate<JsonNode> isAskedFor =
        name == null
            ? each -> !FollowedSites.isFixed(each)
            : each -> each.path("name").asText().equals(name);
    JsonNode all = sites.awaitLookups(isAskedFor, TIME_FOR_LOOKUPS);
    ObjectNode report = Json.object();
    all.path("sites").valueStream().filter(isAskedFor).forEach(report.putArray("sites")::add);
    return report.set("problems", all.path("problems"));
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    if (report.path("sites").isEmpty()) {
      out.println("No site has a name to look up.");
    }
    for (JsonNode each : report.path("sites")) {
      out.println(SiteArgument.title(each) + result(each));
      Rows.printProblems(each, out);
    }
    Rows.printProblems(report, out);
  }

  @Override
  int exitCode(JsonNode report) {
    return report.path("sites").valueStream().anyMatch(each -> each.path("unconfirmed").isTextual())
        ? Exit.FAILED
        : Exit.OK;
  }

  private static String result(JsonNode site) {
    JsonNode root = FollowedSites.latestRoot(site);
    if (site.path("unconfirmed").isTextual()) {
      JsonNode cause = site.path("lookupFailure");
      return ": " + Json.text(cause.isTextual() ? cause : site.path("unconfirmed"));
    }
    return root.isTextual()
        ? " points to "
            + Json.text(root)
            + ", which is "
            + Json.text(site.path("state"))
            + Json.leftOut(site)
            + "."
        : " has no version yet.";
  }
}
