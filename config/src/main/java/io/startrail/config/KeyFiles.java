package io.startrail.config;

import static java.nio.file.attribute.PosixFilePermission.GROUP_READ;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_READ;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Looks after the files of a repo that may hold the node's private key. */
public final class KeyFiles {
  /** Holds the embedded node's key if the config has none. */
  public static final String IDENTITY = "identity.key";

  private KeyFiles() {}

  /** A warning for each file with a key that others than its owner may read. Never throws. */
  public static List<String> exposedIn(Path repo) {
    return Stream.of(ConfigFile.in(repo), repo.resolve(IDENTITY))
        .filter(KeyFiles::isReadableByOthers)
        .filter(file -> file.endsWith(IDENTITY) || configHasKey(repo))
        .map(
            file ->
                file.getFileName()
                    + " holds the node's private key, and other users may read it; run: chmod 600 "
                    + forShell(file.toAbsolutePath().toString()))
        .toList();
  }

  private static boolean isReadableByOthers(Path file) {
    try {
      Set<PosixFilePermission> mode = Files.getPosixFilePermissions(file);
      return mode.contains(GROUP_READ) || mode.contains(OTHERS_READ);
    } catch (IOException | UnsupportedOperationException missingOrWithoutModes) {
      return false;
    }
  }

  private static boolean configHasKey(Path repo) {
    try {
      return ConfigFile.read(repo).members().stream()
          .map(section -> section.value().get("PrivKey"))
          .anyMatch(key -> key.isString() && !key.text().isBlank());
    } catch (IOException | InvalidConfigException reportedByItsReader) {
      return false;
    }
  }

  /** As one word of a command that a message suggests. */
  public static String forShell(String path) {
    return path.matches("[\\w/.-]+") ? path : "'" + path.replace("'", "'\\''") + "'";
  }
}
