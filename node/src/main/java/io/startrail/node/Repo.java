package io.startrail.node;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.startrail.bitswap.MalformedException;
import io.startrail.config.ConfigFile;
import io.startrail.config.KeyFiles;
import io.startrail.config.Overrides;
import io.startrail.node.secure.Identity;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** A node's directory. What is missing is created, and what is there is never rewritten. */
record Repo(RepoConfig config, Identity identity, RepoLock lock) {
  /**
   * The identity counts only if the repo has none yet, and {@code isPublic} if it has no config.
   */
  static Repo open(Path directory, Identity fresh, boolean isPublic) throws IOException {
    return open(directory, fresh, isPublic, List.of(), Overrides.NONE);
  }

  static Repo open(
      Path directory, Identity fresh, boolean isPublic, List<String> sections, Overrides overrides)
      throws IOException {
    check(overrides);
    RepoLock lock = RepoLock.NONE;
    try {
      if (!Files.isDirectory(directory)) {
        Files.createDirectories(directory);
      }
      lock = RepoLock.take(directory);
      createIfMissing(
          ConfigFile.in(directory),
          isPublic ? NewConfig.onPublicNetwork(fresh, sections) : NewConfig.local(fresh, sections));
      RepoConfig config = RepoConfig.parse(read(ConfigFile.in(directory)), overrides);
      Identity identity = config.identity();
      if (identity == null) {
        createIfMissing(
            directory.resolve(KeyFiles.IDENTITY), Base64.getEncoder().encode(fresh.privateKey()));
        identity = readKey(directory.resolve(KeyFiles.IDENTITY));
      }
      return new Repo(config, identity, lock);
    } catch (MalformedException | IOException e) {
      lock.close();
      throw new IOException(describe(directory, e), e);
    }
  }

  static void check(Overrides overrides) throws IOException {
    List<String> problems = NodeVariables.problemsIn(overrides);
    if (!problems.isEmpty()) {
      throw new IOException(problems.get(0));
    }
  }

  /** What the node will not do as asked, and what puts its key at risk. */
  static List<String> warnings(Path directory, RepoConfig config) {
    List<String> warnings = new ArrayList<>(config.skipped());
    if (Files.exists(directory.resolve("swarm.key"))) {
      warnings.add(
          "swarm.key is ignored: this node cannot join that private network, and talks to any peer");
    }
    warnings.addAll(KeyFiles.exposedIn(directory));
    return warnings;
  }

  static String describe(Path directory, Exception e) {
    if (e instanceof MalformedException) {
      return "cannot use " + ConfigFile.in(directory) + ": " + e.getMessage();
    }
    String cause =
        e instanceof FileAlreadyExistsException
            ? " is in the way"
            : e instanceof AccessDeniedException ? ": permission denied" : "";
    return "cannot use the repo " + directory + ": " + e.getMessage() + cause;
  }

  static Identity readKey(Path file) throws IOException {
    return RepoConfig.decodeKey("it has no Identity, so " + file, new String(read(file), US_ASCII));
  }

  static byte[] read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return in.readNBytes(RepoConfig.MAX_BYTES + 1);
    }
  }

  private static void createIfMissing(Path file, byte[] initial) throws IOException {
    if (Files.notExists(file)) {
      // A temporary file is private to its owner, and is never seen half written.
      Path temporary = Files.createTempFile(file.toAbsolutePath().getParent(), "new", ".tmp");
      try {
        Files.move(Files.write(temporary, initial), file);
      } finally {
        Files.deleteIfExists(temporary);
      }
    }
  }
}
