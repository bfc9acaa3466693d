package io.startrail.cli;

import io.startrail.config.Home;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --repo} option, with its fallbacks. */
final class RepoOption {
  @Option(
      names = "--repo",
      paramLabel = "DIR",
      converter = PathArgument.class,
      description = "The node's repo. Default: IPFS_PATH, else ~/.ipfs.")
  private @Nullable Path given;

  boolean isGiven() {
    return given != null;
  }

  Path path() {
    if (given != null && given.toString().isEmpty()) {
      throw new Failure(Exit.USAGE, "--repo is empty");
    }
    return (given == null ? Home.ofThisProcess().usualRepo() : given).toAbsolutePath();
  }

  Path existing() {
    Path repo = path();
    if (!Files.isDirectory(repo)) {
      throw new Failure(
          repo
              + (Files.exists(repo) ? " is not a directory" : " does not exist")
              + "; give the node's repo directory with --repo or IPFS_PATH");
    }
    return repo;
  }
}
