package io.startrail.node;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.startrail.bitswap.MalformedException;
import io.startrail.node.secure.Identity;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;

/** A node's directory. What is missing is created, and what is there is never rewritten. */
record Repo(RepoConfig config, Identity identity) {
  /** The given identity is taken only if the repo has none yet. */
  static Repo open(Path directory, Identity fresh) throws IOException {
    Path configFile = directory.resolve("config");
    try {
      if (!Files.isDirectory(directory)) {
        Files.createDirectories(directory);
      }
      RepoConfig config = RepoConfig.parse(readOrCreate(configFile, RepoConfig.initial(fresh)));
      Identity identity = config.identity();
      return new Repo(config, identity != null ? identity : keyBeside(configFile, fresh));
    } catch (MalformedException e) {
      throw new IOException("cannot use " + configFile + ": " + e.getMessage(), e);
    } catch (IOException e) {
      throw new IOException("cannot use the repo " + directory + ": " + describe(e), e);
    }
  }

  private static String describe(IOException e) {
    if (e instanceof FileAlreadyExistsException) {
      return e.getMessage() + " is in the way";
    }
    return e.getMessage() + (e instanceof AccessDeniedException ? ": permission denied" : "");
  }

  private static Identity keyBeside(Path configFile, Identity fresh) throws IOException {
    Path file = configFile.resolveSibling("identity.key");
    byte[] text = readOrCreate(file, Base64.getEncoder().encode(fresh.privateKey()));
    return RepoConfig.decodeKey("it has no Identity, so " + file, new String(text, US_ASCII));
  }

  private static byte[] readOrCreate(Path file, byte[] initial) throws IOException {
    if (Files.notExists(file)) {
      // A temporary file is private to its owner, and is never seen half written.
      Path temporary = Files.createTempFile(file.toAbsolutePath().getParent(), "new", ".tmp");
      try {
        Files.move(Files.write(temporary, initial), file);
      } finally {
        Files.deleteIfExists(temporary);
      }
    }
    try (InputStream in = Files.newInputStream(file)) {
      return in.readNBytes(RepoConfig.MAX_BYTES + 1);
    }
  }
}
