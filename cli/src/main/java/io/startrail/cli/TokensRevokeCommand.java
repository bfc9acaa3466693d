package io.startrail.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.cli.RepoSearch.Purpose;
import io.startrail.publish.tokens.TokenFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "revoke",
    description = "End a token at once, and its uploads under way. What it has pinned stays.")
final class TokensRevokeCommand extends ReportCommand {
  @Parameters(paramLabel = "NAME", description = "As startrail tokens lists it.")
  private String name = "";

  @Override
  Purpose purpose() {
    return Purpose.WRITE;
  }

  @Override
  JsonNode run(Path repo) throws IOException {
    if (!new TokenFile(repo).revoke(name)) {
      // The text is not repeated, since it may be a secret that was given by mistake.
      throw new Failure("no token has that name; startrail tokens lists the names");
    }
    return Json.object().put("revoked", name);
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    out.println("Revoked " + Json.text(report.path("revoked")) + ". What it has pinned stays.");
  }
}
