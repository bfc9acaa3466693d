package io.startrail.cli;

import static io.startrail.cli.Json.text;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.cli.RepoSearch.Purpose;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "top",
    description = "List the hottest cached files and the latest decisions.",
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {"0:listed", "1:the cache is off", "2:bad usage", "3:no agent answers"})
final class TopCommand extends ReportCommand {
  private static final int MAX_LIMIT = 1000;

  @Option(
      names = {"-n", "--limit"},
      paramLabel = "N",
      description = "How many to list, from 1 to " + MAX_LIMIT + ". Default: ${DEFAULT-VALUE}.")
  private int limit = 20;

  @Option(names = "--blocks", description = "List blocks in place of files.")
  private boolean blocks;

  @Override
  Purpose purpose() {
    return Purpose.LOOK;
  }

  @Override
  JsonNode run(Path repo) {
    if (limit < 1 || limit > MAX_LIMIT) {
      throw new Failure(Exit.USAGE, "--limit is " + limit + "; allowed: 1 to " + MAX_LIMIT);
    }
    return AgentClient.of(repo).get("/api/top?limit=" + limit);
  }

  @Override
  void print(JsonNode top, PrintWriter out) {
    // The agent of an earlier release knows only blocks.
    boolean byFile = !blocks && !top.path("files").isEmpty();
    if (top.path("blocks").isEmpty()) {
      out.println("The cache is empty.");
    } else {
      (byFile ? files(top.path("files")) : blocks(top.path("blocks"))).print(out);
    }
    JsonNode decisions = top.path(byFile ? "fileDecisions" : "decisions");
    if (!decisions.isEmpty()) {
      out.printf("%nLatest decisions%n");
    }
    for (JsonNode decision : decisions.valueStream().limit(limit).toList()) {
      long count = decision.path("blocks").asLong();
      out.printf(
          "%s  %-11s  %s  %s%s%n",
          text(decision.path("time")).replaceFirst("\\.\\d+", ""),
          text(decision.path("action")).replace('_', ' '),
          name(decision),
          count > 1 ? Units.count(count, "block") + ": " : "",
          text(decision.path("reason")));
    }
  }

  private static Table files(JsonNode files) {
    Table table = new Table(">DEMAND", ">READERS", ">SERVED", ">HELD", ">SIZE", "PINNED", "FILE");
    for (JsonNode file : files) {
      table.add(
          text(file.path("demand")),
          text(file.path("readers")),
          Units.bytes(file.path("servedBytes").asLong()),
          Json.shareHeld(file),
          Units.bytes(file.path("size").asLong()),
          file.path("pinned").asBoolean() ? "yes" : "no",
          name(file));
    }
    return table;
  }

  private static Table blocks(JsonNode blocks) {
    Table table = new Table(">DEMAND", ">SERVED", ">SIZE", "PINNED", "CID");
    for (JsonNode block : blocks) {
      table.add(
          text(block.path("demand")),
          text(block.path("timesServed")),
          Units.bytes(block.path("size").asLong()),
          block.path("pinned").asBoolean() ? "yes" : "no",
          text(block.path("cid")));
    }
    return table;
  }

  private static String name(JsonNode file) {
    JsonNode path = file.path("path");
    return text(file.path("cid")) + (path.isTextual() ? " " + text(path) : "");
  }
}
