package io.startrail.cli;

import com.fasterxml.jackson.databind.JsonNode;
import picocli.CommandLine.Parameters;

/** The site that a command is about. Only the cache knows its labels, so it reads the text. */
final class SiteArgument {
  static final String DESCRIPTION =
      "An own site's label, or an IPNS name, a domain, a CID or a link to one.";

  @Parameters(index = "0", paramLabel = "SITE", description = DESCRIPTION)
  private String text = "";

  /** For a query. */
  String asParameter() {
    return AgentClient.parameter("site", text);
  }

  /** The site of a report, by its label too if it has one. */
  static String title(JsonNode site) {
    String name = Json.text(site.path("name"));
    return site.path("label").isTextual()
        ? Json.text(site.path("label")) + " (" + name + ")"
        : name;
  }
}
