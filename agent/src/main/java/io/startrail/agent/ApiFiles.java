package io.startrail.agent;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import io.startrail.agent.Problems.Topic;
import io.startrail.cache.store.PrivateFiles;
import io.startrail.cache.text.Messages;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Writes the files {@code api} and {@code token}, from which the CLI learns the status endpoint's
 * URL and the secret for purging.
 */
final class ApiFiles implements AutoCloseable {
  private static final int TOKEN_BYTES = 32;

  private final Problems problems;

  private @Nullable Path published;
  private @Nullable String url;
  private volatile @Nullable String token;

  ApiFiles(Problems problems) {
    this.problems = problems;
  }

  /**
   * Brings both files up to date. With no URL, it removes the api file, which a crashed run may
   * have left. The caller holds the directory's lock.
   */
  void follow(Path ownedDirectory, @Nullable String currentUrl) {
    List<String> failures = new ArrayList<>();
    Path tokenFile = ownedDirectory.resolve("token");
    try {
      token = currentUrl == null ? null : readOrMakeToken(tokenFile);
    } catch (IOException e) {
      token = null;
      failures.add("cannot write " + tokenFile + ", so purging is off: " + Messages.cause(e));
    }
    Path apiFile = ownedDirectory.resolve("api");
    try {
      if (published == null || !Objects.equals(url, currentUrl)) {
        Files.deleteIfExists(apiFile);
        if (currentUrl != null) {
          replace(apiFile, dialable(currentUrl), false);
        }
        published = apiFile;
        url = currentUrl;
      }
    } catch (IOException e) {
      failures.add("cannot write " + apiFile + ": " + Messages.cause(e));
    }
    problems.set(Topic.API_FILES, failures);
  }

  /** Safe on any thread. */
  @Nullable String token() {
    return token;
  }

  @Override
  public void close() throws IOException {
    if (published != null) {
      Files.deleteIfExists(published);
    }
  }

  /** Not every system lets a program dial a wildcard. */
  private static String dialable(String url) {
    return url.replace("//0.0.0.0:", "//127.0.0.1:").replace("//[::]:", "//[::1]:");
  }

  // A token that others could read is no secret, so it is replaced and not just made private.
  private static String readOrMakeToken(Path file) throws IOException {
    if (Files.isRegularFile(file, NOFOLLOW_LINKS)
        && Files.size(file) == 2 * TOKEN_BYTES + 1
        && PrivateFiles.isPrivate(file)) {
      String kept = Files.readString(file, ISO_8859_1).strip();
      if (kept.length() == 2 * TOKEN_BYTES && kept.chars().allMatch(HexFormat::isHexDigit)) {
        return kept;
      }
    }
    byte[] secret = new byte[TOKEN_BYTES];
    Secrets.RANDOM.nextBytes(secret);
    String made = HexFormat.of().formatHex(secret);
    replace(file, made, true);
    return made;
  }

  private static void replace(Path file, String line, boolean secret) throws IOException {
    Path draft = file.resolveSibling(file.getFileName() + ".new");
    Files.deleteIfExists(draft);
    try {
      if (secret) {
        Files.createFile(draft, PrivateFiles.withMode(draft, PrivateFiles.FILE_MODE));
        if (!PrivateFiles.isPrivate(draft)) {
          throw new IOException("the file system does not give " + file + " mode 600");
        }
      }
      Files.writeString(draft, line + "\n");
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Loads the security providers only when a token has to be made. */
  private static final class Secrets {
    static final SecureRandom RANDOM = new SecureRandom();
  }
}
