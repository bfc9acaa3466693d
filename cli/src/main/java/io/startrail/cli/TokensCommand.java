package io.startrail.cli;

import static io.startrail.cli.Json.text;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.cache.upload.api.Owner;
import io.startrail.publish.tokens.Token;
import io.startrail.publish.tokens.TokenFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;

/** {@code tokens} by itself lists them, as {@code tokens ls} does. */
abstract class TokensCommand extends ReportCommand {
  @Command(
      name = "tokens",
      description = "List, make and revoke publishers' tokens, whether or not the node is running.",
      subcommands = {TokensAddCommand.class, Ls.class, TokensRevokeCommand.class})
  static final class Root extends TokensCommand {}

  @Command(name = "ls", description = "List the tokens. Their secrets are stored nowhere.")
  static final class Ls extends TokensCommand {}

  @Override
  final JsonNode run(Path repo) throws IOException {
    ObjectNode report = Json.object();
    ArrayNode tokens = report.putArray("tokens");
    for (Token token : new TokenFile(repo).all()) {
      ArrayNode sites =
          tokens
              .addObject()
              .put("name", token.name())
              .put("created", token.created().toString())
              .put("quota", token.quota() == Owner.NO_QUOTA ? null : Long.valueOf(token.quota()))
              .putArray("sites");
      token.sites().forEach(site -> sites.add(site.text()));
    }
    return report;
  }

  @Override
  final void print(JsonNode report, PrintWriter out) {
    if (report.path("tokens").isEmpty()) {
      out.println("There is no token. Make one with: startrail tokens add NAME");
      return;
    }
    Table table = new Table("NAME", "CREATED", ">QUOTA", "SITES");
    for (JsonNode token : report.path("tokens")) {
      JsonNode quota = token.path("quota");
      JsonNode sites = token.path("sites");
      table.add(
          text(token.path("name")),
          text(token.path("created")),
          quota.isNull() ? "none" : Units.bytes(quota.asLong()),
          sites.isEmpty() ? "(any)" : sites.valueStream().map(Json::text).collect(joining(", ")));
    }
    table.print(out);
  }
}
