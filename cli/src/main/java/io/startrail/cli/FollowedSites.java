package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.cache.settings.SettingsReader;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Duration;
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
      agent.post(
          "/api/sites/refresh" + (name == null ? "" : "?site=" + URLEncoder.encode(name, UTF_8)));
      whyNotRefreshed = null;
    } catch (Failure e) {
      whyNotRefreshed = e.getMessage();
    }
  }

  private @Nullable String doubtAbout(JsonNode site) {
    if (site.path("name").asText().startsWith("/ipfs/")) {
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
