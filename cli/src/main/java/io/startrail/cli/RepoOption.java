package io.startrail.cli;

import static java.util.Objects.requireNonNull;

import io.startrail.cache.text.Messages;
import io.startrail.cli.RepoSearch.Choice;
import io.startrail.cli.RepoSearch.Purpose;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@code --repo} option, and the search that stands in for it. */
final class RepoOption {
  @Option(
      names = "--repo",
      paramLabel = "DIR",
      converter = PathArgument.class,
      description =
          "The node's repo. Default: STARTRAIL_REPO or IPFS_PATH, else the one that Startrail"
              + " uses of ~/.startrail, ~/.ipfs and a service's.")
  private @Nullable Path given;

  @Spec(Spec.Target.MIXEE)
  private @Nullable CommandSpec spec;

  private boolean hasNoted;

  boolean isGiven() {
    return given != null;
  }

  /** It may not exist yet. */
  Path path(Purpose purpose) {
    return noted(choose(purpose));
  }

  /** If there is none, it fails with that exit code and says where it looked. */
  Path existing(Purpose purpose, int exitCode) {
    Choice choice = choose(purpose);
    Path repo = choice.repo();
    if (choice.notFound() != null) {
      throw new Failure(exitCode, choice.notFound());
    } else if (!Files.isDirectory(repo)) {
      throw new Failure(
          exitCode,
          repo
              + (Files.exists(repo) ? " is not a directory" : " does not exist")
              + "; name the node's repo with "
              + RepoSearch.HOW_TO_NAME);
    }
    return noted(choice);
  }

  private Choice choose(Purpose purpose) {
    if (given != null && given.toString().isEmpty()) {
      throw new Failure(Exit.USAGE, "--repo is empty");
    }
    return given == null
        ? RepoSearch.ofThisProcess().find(purpose)
        : Choice.of(given.toAbsolutePath());
  }

  private Path noted(Choice choice) {
    if (choice.note() != null && !hasNoted) {
      hasNoted = true;
      PrintWriter err = requireNonNull(spec).commandLine().getErr();
      err.println("startrail: " + Messages.escape(choice.note()));
      err.flush();
    }
    return choice.repo();
  }
}
