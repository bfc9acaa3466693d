package io.startrail.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.cache.settings.ListenAddress;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.SettingsReader;
import io.startrail.cache.settings.Syntax;
import io.startrail.cache.settings.Syntaxes;
import io.startrail.cache.text.Messages;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.cli.RepoSearch.Purpose;
import io.startrail.publish.tokens.TokenFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "add",
    description = "Make a token, and print its secret. That is shown only this once.")
final class TokensAddCommand extends ReportCommand {
  private static final Syntax<Long> QUOTA = Syntaxes.size("1kB", "1PB");

  @Parameters(
      paramLabel = "NAME",
      description = "Whose it is, such as ci. It takes over the pins of an earlier token so named.")
  private String name = "";

  @Option(
      names = "--quota",
      paramLabel = "SIZE",
      description = "The most disk that its pins may take, such as 2GB. Default: no limit.")
  private @Nullable String quota;

  @Option(
      names = "--site",
      paramLabel = "SITE",
      description = "Let it deploy only this site. May be repeated. Default: anything.")
  private List<String> sites = new ArrayList<>();

  @Override
  boolean makesRepo() {
    return true;
  }

  @Override
  Purpose purpose() {
    return Purpose.WRITE;
  }

  @Override
  JsonNode run(Path repo) throws IOException {
    String secret;
    try {
      secret = new TokenFile(repo).add(name, bytes(), sites.stream().map(SiteLabel::new).toList());
    } catch (IllegalArgumentException | Refused e) {
      throw new Failure(Exit.USAGE, String.valueOf(e.getMessage()));
    }
    progress("Made the token " + name + " in " + repo + ". Its secret is shown only this once.");
    if (SettingsReader.read(repo)
        .settings()
        .get(Options.PUBLISH_LISTEN)
        .equals(ListenAddress.OFF)) {
      progress(
          "Publishers need Startrail.Publish.Listen in the config, or a node started with --publish.");
    }
    return Json.object().put("name", name).put("secret", secret);
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    out.println(report.path("secret").asText());
  }

  private long bytes() {
    if (quota == null) {
      return Owner.NO_QUOTA;
    }
    Long bytes = QUOTA.parser().parse(quota);
    if (bytes == null) {
      throw new Failure(
          Exit.USAGE, "--quota " + Messages.quote(quota) + " is not " + QUOTA.allowed());
    }
    return bytes;
  }
}
