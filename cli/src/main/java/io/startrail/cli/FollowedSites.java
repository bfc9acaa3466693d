package io.startrail.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.cache.settings.SettingsReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The sites of a running agent, for the commands that show them or wait for one. */
final class FollowedSites {
  private static final Duration POLL = Duration.ofMillis(250);

  private final AgentClient agent;
  private final SettingsReader.Result config;
  private @Nullable String whyNotRefreshed = "none was asked for";

  FollowedSites(Path repo) {
    agent = AgentClient.of(repo);
    config = SettingsReader.read(repo);
  }

  /**
   * The agent's report. Each site gains {@code unconfirmed}: null if its name has resolved since
   * the last {@link #refresh}, and otherwise why not.
   */
  JsonNode report() {
    ObjectNode report = (ObjectNode) agent.get("/api/sites");
    for (JsonNode site : report.path("sites")) {
      ((ObjectNode) site).put("unconfirmed", doubtAbout(site));
    }
    // The agent takes a second or two to notice a change in the file.
    ArrayNode problems = report.withArray("problems");
    if (problems.isEmpty() && config.reading() != SettingsReader.Reading.UNREADABLE) {
      config.problems().forEach(problems::add);
    }
    return report;
  }

  /** Has one name looked up now, or with null all. A user who may not still gets the reports. */
  void refresh(@Nullable String name) {
    try {
      refreshOrFail(name);
    } catch (Failure e) {
      whyNotRefreshed = e.getMessage();
    }
  }

  /** Takes a label or anything pasted too, and returns the site's name. Null stands for all. */
  @Nullable String refreshOrFail(@Nullable String site) {
    JsonNode reply =
        agent.post(
            "/api/sites/refresh" + (site == null ? "" : "?" + AgentClient.parameter("site", site)));
    whyNotRefreshed = null;
    return site == null ? null : reply.path("site").asText(site);
  }

  /** The report once these sites' lookups have ended, or the time has passed. */
  JsonNode awaitLookups(Predicate<JsonNode> awaited, Duration longest) {
    long deadline = System.nanoTime() + longest.toNanos();
    JsonNode report = report();
    while (report.path("sites").valueStream().filter(awaited).anyMatch(FollowedSites::isPending)
        && System.nanoTime() - deadline < 0) {
      pause();
      report = report();
    }
    return report;
  }

  private @Nullable String doubtAbout(JsonNode site) {
    if (isFixed(site)) {
      return null;
    }
    if (whyNotRefreshed != null) {
      return "no lookup could be made: " + whyNotRefreshed;
    }
    return switch (site.path("lookup").asText()) {
      case "answered" -> null;
      case "pending" -> "its lookup has not ended";
      case "failed" -> "its lookup failed";
      default -> "it is not being looked up";
    };
  }

  static boolean isPending(JsonNode site) {
    return site.path("lookup").asText().equals("pending");
  }

  static boolean isFixed(JsonNode site) {
    return site.path("name").asText().startsWith("/ipfs/");
  }

  static boolean hasSource(JsonNode site, String source) {
    return site.path("sources").valueStream().anyMatch(each -> each.asText().equals(source));
  }

  /** The version that the site's state and sizes are about. */
  static JsonNode latestRoot(JsonNode site) {
    return site.path(site.path("nextRoot").isTextual() ? "nextRoot" : "root");
  }

  /** Lets a little time pass between two reports. */
  static void pause() {
    try {
      Thread.sleep(POLL.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Failure("interrupted");
    }
  }
}
