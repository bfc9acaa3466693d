package io.startrail.cli;

import static io.startrail.cli.Json.text;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.bitswap.Cid;
import io.startrail.cli.RepoSearch.Purpose;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "why",
    description = "Say whether a CID is held and how much of it, and otherwise why not.",
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {
      "0:it is held",
      "1:the cache is off",
      "2:bad usage, or not a CID",
      "3:no agent answers",
      "4:it is not held"
    })
final class WhyCommand extends ReportCommand {
  @Mixin private CidArgument argument = new CidArgument();

  @Override
  Purpose purpose() {
    return Purpose.LOOK;
  }

  @Override
  JsonNode run(Path repo) {
    Cid cid = argument.parse();
    return AgentClient.of(repo).get("/api/why?cid=" + cid);
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    out.println(
        (report.path("held").asBoolean() ? "" : "Not held. ") + text(report.path("explanation")));
    Rows rows = new Rows("");
    JsonNode file = report.path("file");
    if (file.isObject()) {
      rows.addIfKnown("File", file.path("cid"));
      rows.addIfKnown("Path", file.path("path"));
      rows.add("Held", Json.held(file));
      rows.add("Pinned", file.path("pinned").asBoolean() ? "yes" : "no");
      rows.add(
          "Served",
          Units.bytes(file.path("servedBytes").asLong())
              + " to "
              + Units.count(file.path("readers").asLong(), "reader"));
    }
    rows.add("Demand", text(report.path("demand")));
    rows.print(out);
  }

  @Override
  int exitCode(JsonNode report) {
    return report.path("held").asBoolean() ? Exit.OK : Exit.NOT_CACHED;
  }
}
