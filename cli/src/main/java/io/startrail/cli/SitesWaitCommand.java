package io.startrail.cli;

import static io.startrail.cli.FollowedSites.latestRoot;
import static io.startrail.cli.Json.text;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.bitswap.Cid;
import io.startrail.cache.text.Messages;
import io.startrail.config.Durations;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "wait",
    description = {
      "Look the sites' names up now, and wait until one points to this root and all of it is held.",
      "The publisher may then go offline."
    },
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {
      "0:the root is whole",
      "1:it is, but the site or the config has a problem",
      "2:bad usage, or not a CID",
      "3:no agent answers",
      "4:it is not whole: the time ran out, or it does not fit"
    })
final class SitesWaitCommand extends ReportCommand {
  /** A record or a change in the DNS can take a while to reach the cache. */
  private static final Duration BETWEEN_REFRESHES = Duration.ofSeconds(5);

  private static final Duration BETWEEN_LINES = Duration.ofSeconds(1);

  /** A site can be partial for a moment, while the room is being divided. */
  private static final Duration PARTIAL_FOR_GOOD = Duration.ofSeconds(5);

  private static final Duration LONGEST_TIMEOUT = Duration.ofDays(7);

  @Mixin private CidArgument argument = new CidArgument();

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "How long to wait, such as 90s or 1h. Default: ${DEFAULT-VALUE}.")
  private String timeout = "10m";

  private String lastLine = "";
  private Duration nextLine = Duration.ZERO;

  @Override
  JsonNode run(Path repo) {
    Cid root = argument.parse();
    Duration limit = Durations.parse(timeout.strip());
    if (limit == null || limit.compareTo(LONGEST_TIMEOUT) > 0) {
      throw new Failure(
          Exit.USAGE,
          "--timeout is "
              + Messages.quote(timeout)
              + "; allowed: up to 168h, with a unit, such as 90s");
    }
    FollowedSites sites = new FollowedSites(repo);
    long start = System.nanoTime();
    Duration nextRefresh = BETWEEN_REFRESHES;
    Duration lastNotPartial = Duration.ZERO;
    sites.refresh(null);
    while (true) {
      JsonNode report = sites.report();
      JsonNode site = siteAt(root, report);
      Duration waited = Duration.ofNanos(System.nanoTime() - start);
      String state = site == null ? "" : site.path("state").asText();
      boolean pending = site != null && FollowedSites.isPending(site);
      lastNotPartial = state.equals("partial") ? lastNotPartial : waited;
      if (state.equals("whole") && !pending) {
        return outcome("whole", root, report);
      } else if (waited.minus(lastNotPartial).compareTo(PARTIAL_FOR_GOOD) >= 0) {
        return outcome("partial", root, report);
      } else if (waited.compareTo(limit) >= 0) {
        return outcome("timed_out", root, report);
      }
      show(standing(root, report), waited);
      if (waited.compareTo(nextRefresh) >= 0 && !anyPending(site, report)) {
        nextRefresh = waited.plus(BETWEEN_REFRESHES);
        sites.refresh(site == null ? null : site.path("name").asText());
      }
      FollowedSites.pause();
    }
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    String standing = text(report.path("explanation"));
    out.println(
        switch (report.path("outcome").asText()) {
          case "whole" -> standing + ".";
          case "partial" -> "Not whole, as it does not fit: " + standing + ".";
          default -> "Not whole after " + Messages.escape(timeout) + ": " + standing + ".";
        });
    Rows.printProblems(report, out);
  }

  @Override
  int exitCode(JsonNode report) {
    if (!report.path("outcome").asText().equals("whole")) {
      return Exit.NOT_CACHED;
    }
    return report.path("problems").isEmpty() ? Exit.OK : Exit.FAILED;
  }

  private void show(String line, Duration waited) {
    if (!line.equals(lastLine) && waited.compareTo(nextLine) >= 0) {
      lastLine = line;
      nextLine = waited.plus(BETWEEN_LINES);
      progress(line);
    }
  }

  private static JsonNode outcome(String outcome, Cid root, JsonNode report) {
    JsonNode site = siteAt(root, report);
    ObjectNode result =
        Json.object()
            .put("root", root.toString())
            .put("outcome", outcome)
            .put("explanation", standing(root, report));
    result.set("site", site);
    Stream.concat(Stream.of(report), concerned(site, report))
        .flatMap(each -> each.path("problems").valueStream())
        .forEach(result.putArray("problems")::add);
    return result;
  }

  private static String standing(Cid root, JsonNode report) {
    JsonNode site = siteAt(root, report);
    if (site != null) {
      return "%s is %s at %s%s, with %s held"
          .formatted(
              site.path("name").asText(),
              site.path("state").asText(),
              root,
              Json.leftOut(site),
              Json.held(site));
    }
    List<JsonNode> sites = report.path("sites").valueStream().toList();
    if (sites.isEmpty()) {
      return "no site is followed; add it with startrail sites add";
    }
    return sites.size() > 3
        ? "none of the " + sites.size() + " sites points to " + root
        : sites.stream()
            .map(
                each ->
                    each.path("name").asText()
                        + " points to "
                        + latestRoot(each).asText("nothing yet"))
            .collect(joining(", "));
  }

  private static boolean anyPending(@Nullable JsonNode site, JsonNode report) {
    return concerned(site, report).anyMatch(FollowedSites::isPending);
  }

  /** Until a name points to the root, it could be any site's. */
  private static Stream<JsonNode> concerned(@Nullable JsonNode site, JsonNode report) {
    return site == null ? report.path("sites").valueStream() : Stream.of(site);
  }

  /** The site whose name points to the root. Of several, one that is whole. */
  private static @Nullable JsonNode siteAt(Cid root, JsonNode report) {
    return report
        .path("sites")
        .valueStream()
        .filter(site -> latestRoot(site).isTextual())
        .filter(site -> Cid.parse(latestRoot(site).asText()).multihash().equals(root.multihash()))
        .reduce((one, other) -> one.path("state").asText().equals("whole") ? one : other)
        .orElse(null);
  }
}
