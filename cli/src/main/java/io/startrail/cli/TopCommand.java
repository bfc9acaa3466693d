package io.startrail.cli;

import static io.startrail.cli.Json.text;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "top",
    description = "List the hottest cached blocks and the latest decisions.",
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {"0:listed", "1:the cache is off", "2:bad usage", "3:no agent answers"})
final class TopCommand extends ReportCommand {
  private static final int MAX_LIMIT = 1000;

  @Option(
      names = {"-n", "--limit"},
      paramLabel = "N",
      description = "How many to list, from 1 to " + MAX_LIMIT + ". Default: ${DEFAULT-VALUE}.")
  private int limit = 20;

  @Override
  JsonNode run(Path repo) {
    if (limit < 1 || limit > MAX_LIMIT) {
      throw new Failure(Exit.USAGE, "--limit is " + limit + "; allowed: 1 to " + MAX_LIMIT);
    }
    return AgentClient.of(repo).top(limit);
  }

  @Override
  void print(JsonNode top, PrintWriter out) {
    out.println(
        top.path("blocks").isEmpty()
            ? "The cache is empty."
            : "DEMAND  SERVED      SIZE  PINNED  CID");
    for (JsonNode block : top.path("blocks")) {
      out.printf(
          "%6s  %6s  %8s  %-6s  %s%n",
          text(block.path("demand")),
          text(block.path("timesServed")),
          Units.bytes(block.path("size").asLong()),
          block.path("pinned").asBoolean() ? "yes" : "no",
          text(block.path("cid")));
    }
    if (!top.path("decisions").isEmpty()) {
      out.printf("%nLatest decisions%n");
    }
    for (JsonNode decision : top.path("decisions").valueStream().limit(limit).toList()) {
      out.printf(
          "%s  %-11s  %s  %s%n",
          text(decision.path("time")).replaceFirst("\\.\\d+", ""),
          text(decision.path("action")).replace('_', ' '),
          text(decision.path("cid")),
          text(decision.path("reason")));
    }
  }

  @Override
  int exitCode(JsonNode top) {
    return Exit.OK;
  }
}
