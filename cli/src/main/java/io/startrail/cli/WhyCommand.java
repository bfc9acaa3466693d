package io.startrail.cli;

import static io.startrail.cli.Json.text;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.bitswap.MalformedException;
import io.startrail.cli.RepoSearch.Purpose;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "why",
    description = {
      "Look up a CID, a path, a name or a link: whether it is held, why, and who has read it.",
      "If it is gone, say when and why it went. No content is fetched."
    },
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {
      "0:it is held",
      "1:the cache is off",
      "2:bad usage, or the text names nothing",
      "3:no agent answers",
      "4:it is not held"
    })
final class WhyCommand extends ReportCommand {
  @Parameters(
      paramLabel = "WHAT",
      description = "A CID, a path, an IPNS name, a domain, an own site's label or a gateway URL.")
  private String text = "";

  @Override
  Purpose purpose() {
    return Purpose.LOOK;
  }

  @Override
  JsonNode run(Path repo) {
    return AgentClient.of(repo).get(AgentClient.LOOKUP + "?" + question());
  }

  /** Only the agent knows the sites' labels, so it reads all but a plain CID. */
  private String question() {
    try {
      ContentPath path = ContentPath.parsePasted(text);
      return path.name() instanceof Name.Fixed root && path.segments().isEmpty()
          ? "cid=" + root.cid()
          : AgentClient.parameter("q", text);
    } catch (MalformedException notAPath) {
      try {
        return "cid=" + CidText.parse(text);
      } catch (MalformedException notACid) {
        return AgentClient.parameter("q", text);
      }
    }
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    out.println(
        (report.path("held").asBoolean() ? "" : "Not held. ") + text(report.path("explanation")));
    report.path("details").forEach(sentence -> out.println(text(sentence)));
    Rows rows = new Rows("");
    JsonNode cid = report.path("cid");
    JsonNode file = report.path("file");
    if (!report.path("resolved").equals(report.path("path"))) {
      rows.addIfKnown("Resolved", report.path("resolved"));
    }
    rows.addIfKnown(report.path("stoppedAt").isTextual() ? "Missing" : "CID", cid);
    if (file.isObject()) {
      if (!file.path("cid").equals(cid)) {
        rows.addIfKnown("File", file.path("cid"));
      }
      rows.addIfKnown("Path", file.path("path"));
      rows.add("Held", Json.held(file));
      rows.add("Pinned", file.path("pinned").asBoolean() ? "yes" : "no");
    }
    JsonNode readers = report.path("readers");
    if (readers.isObject()) {
      rows.add("Served", Units.bytes(readers.path("servedBytes").asLong()));
    }
    if (cid.isTextual()) {
      rows.add("Demand", text(report.path("demand")));
    }
    for (JsonNode read : report.path("lastReads")) {
      String over = read.path("over").asText().equals("http") ? "HTTP" : "Bitswap";
      rows.add(
          "Read by",
          "%s over %s at %s"
              .formatted(read.path("reader").asText(), over, read.path("time").asText()));
    }
    rows.print(out);
  }

  @Override
  int exitCode(JsonNode report) {
    return report.path("held").asBoolean() ? Exit.OK : Exit.NOT_CACHED;
  }
}
