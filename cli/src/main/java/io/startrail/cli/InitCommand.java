package io.startrail.cli;

import static io.startrail.cli.Json.text;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.cache.text.Messages;
import io.startrail.cli.RepoSearch.Purpose;
import io.startrail.config.ConfigFile;
import io.startrail.config.KeyFiles;
import io.startrail.config.Overrides;
import io.startrail.node.NewRepo;
import io.startrail.node.RepoIdentity;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "init",
    description = {
      "Make a repo, with an identity and a config to edit. It starts and dials nothing.",
      "The config keeps the choices below, so that a plain `startrail node` follows them."
    },
    exitCodeListHeading = Exit.HEADING,
    exitCodeList = {"0:made", "1:there is a repo already, or it cannot be made", "2:bad usage"})
final class InitCommand extends ReportCommand {
  @Mixin private NodeChoices choices = new NodeChoices();

  @Override
  Purpose purpose() {
    return Purpose.INIT;
  }

  @Override
  boolean makesRepo() {
    return true;
  }

  @Override
  JsonNode run(Path repo) throws IOException {
    String section = choices.sectionToEdit();
    Path config = ConfigFile.in(repo);
    // A new config's identity would take the place of the one in a key file.
    if (Stream.of(config, repo.resolve(KeyFiles.IDENTITY))
            .anyMatch(file -> Files.exists(file, LinkOption.NOFOLLOW_LINKS))
        || RepoSearch.isKubos(repo)) {
      throw new Failure(
          "%s is %s repo already, and stays as it is; name a new one with %s"
              .formatted(repo, RepoSearch.isKubos(repo) ? "Kubo's" : "a", RepoSearch.HOW_TO_NAME));
    }
    NewRepo.create(repo, choices.isPublic(), List.of(section));
    return Json.object()
        .put("repo", repo.toString())
        .put("config", config.toString())
        .put("peerId", requireNonNull(RepoIdentity.of(repo, Overrides.NONE)).id().toString())
        .put("public", choices.isPublic());
  }

  @Override
  void print(JsonNode report, PrintWriter out) {
    out.println("Made the repo " + text(report.path("repo")));
    out.println("Its peer ID is " + text(report.path("peerId")));
    out.println(
        choices.isPublic()
            ? "It will join the public network. Let others reach port 4002, TCP and UDP."
            : "It will listen on loopback and dial nobody, until the config names addresses and"
                + " peers.");
    out.println();
    out.println("Edit " + text(report.path("config")) + " if you wish, and then:");
    String flag = flagFor(Path.of(report.path("repo").asText()));
    String step = "  startrail %-" + ("tokens add NAME" + flag).length() + "s  # %s%n";
    out.printf(step, "check-config" + flag, "checks your changes");
    out.printf(step, "node" + flag, "runs until it is stopped");
    out.printf(step, "status" + flag, "in another terminal");
    if (choices.takesUploads()) {
      out.printf(step, "tokens add NAME" + flag, "for each publisher");
    }
  }

  /** Empty if the next commands find the repo by themselves. */
  private static String flagFor(Path repo) {
    String flag = " --repo " + Messages.escape(KeyFiles.forShell(repo.toString()));
    try {
      RepoSearch search = RepoSearch.ofThisProcess();
      return Stream.of(Purpose.RUN, Purpose.LOOK)
              .allMatch(purpose -> RepoSearch.isSame(search.find(purpose).repo(), repo))
          ? ""
          : flag;
    } catch (Failure several) {
      return flag;
    }
  }
}
