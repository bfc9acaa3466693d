package io.startrail.testbed.kubo;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** The files of a new repo, as writing them again is far cheaper than {@code ipfs init}. */
final class RepoTemplate {
  private static final Map<Path, RepoTemplate> BY_BINARY = new HashMap<>();

  interface Init {
    void run() throws IOException;
  }

  private final Map<Path, byte[]> files = new HashMap<>();

  private RepoTemplate(Path repo) throws IOException {
    try (Stream<Path> paths = Files.walk(repo)) {
      for (Path file : paths.filter(Files::isRegularFile).toList()) {
        files.put(repo.relativize(file), Files.readAllBytes(file));
      }
    }
  }

  /** Runs init for a binary's first repo, and copies that one, identity and all, for the rest. */
  static synchronized void fill(Path repo, Path binary, Init init) throws IOException {
    RepoTemplate template = BY_BINARY.get(binary);
    if (template == null) {
      init.run();
      BY_BINARY.put(binary, new RepoTemplate(repo));
      return;
    }
    for (Map.Entry<Path, byte[]> file : template.files.entrySet()) {
      Path copy = repo.resolve(file.getKey());
      Files.createDirectories(copy.getParent());
      Files.write(copy, file.getValue());
    }
  }
}
