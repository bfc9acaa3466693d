package io.startrail.node;

import io.startrail.bitswap.MalformedException;
import io.startrail.config.ConfigFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * What the node would say of a repo's config and key. Checking writes, locks and dials nothing.
 *
 * @param problems why the node would refuse to start
 * @param warnings the entries that it would skip
 */
public record RepoCheck(List<String> problems, List<String> warnings) {
  /** A missing file is no problem, as the node creates it. */
  public static RepoCheck of(Path repo) {
    try {
      Path file = ConfigFile.in(repo);
      if (Files.notExists(file)) {
        return new RepoCheck(List.of(), List.of());
      }
      RepoConfig config = RepoConfig.parse(Repo.read(file));
      if (config.identity() == null && Files.exists(repo.resolve(Repo.KEY))) {
        Repo.readKey(repo.resolve(Repo.KEY));
      }
      return new RepoCheck(List.of(), config.skipped());
    } catch (MalformedException | IOException e) {
      return new RepoCheck(List.of(Repo.describe(repo, e)), List.of());
    }
  }
}
