package io.startrail.cli;

import static io.startrail.cli.Json.text;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.text.Messages;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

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
  @Parameters(
      paramLabel = "CID",
      description = "A CID in any base, /ipfs/CID, ipfs://CID or a gateway URL.")
  private String pasted = "";

  @Override
  JsonNode run(Path repo) {
    Cid cid;
    try {
      cid = CidText.parse(pasted);
    } catch (MalformedException e) {
      throw new Failure(Exit.USAGE, Messages.quote(pasted) + " names no block: " + e.getMessage());
    }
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
