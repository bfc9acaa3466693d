package io.startrail.publish.tokens;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.stream.Collectors.joining;

import io.startrail.bitswap.Cid;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.store.PrivateFiles;
import io.startrail.cache.store.SyncedFiles;
import io.startrail.cache.text.Messages;
import io.startrail.cache.upload.api.SiteLabel;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The file {@code publishers} in a cache's directory, with a line for each token. It is replaced
 * whole, so a reader needs no lock. An exception's message is for the operator.
 */
public final class TokenFile {
  private static final int MOST_TOKENS = 256;
  private static final int MOST_BYTES = 1 << 20;
  private static final int SECRET_BYTES = 32;
  private static final long LOCK_WAIT_SECONDS = 10;

  /** Lets a scanner find a secret that has leaked, and a person tell it from the operator's. */
  private static final String SECRET_PREFIX = "startrail_";

  private final Path repo;
  private final Path directory;
  private final Path file;

  public TokenFile(Path repo) {
    this.repo = repo;
    directory = CacheDirectory.under(repo);
    file = directory.resolve("publishers");
  }

  /** The oldest first. */
  public List<Token> all() throws IOException {
    List<Token> tokens = new ArrayList<>();
    for (String line : read().lines().toList()) {
      try {
        tokens.add(Token.parse(line));
      } catch (IllegalArgumentException e) {
        throw new IOException(
            "line %d of %s is damaged; delete that line".formatted(tokens.size() + 1, file), e);
      }
    }
    return tokens;
  }

  /** Only the matching line is parsed, so a wrong guess is cheap and another's damage is no bar. */
  public @Nullable Token find(String secret) throws IOException {
    String hash = hash(secret);
    String line = read().lines().filter(each -> each.contains(hash)).findFirst().orElse("");
    try {
      return line.isEmpty() ? null : Token.parse(line);
    } catch (IllegalArgumentException e) {
      throw new IOException(file + " is damaged", e);
    }
  }

  /** Returns the secret, which is stored nowhere. Throws {@link IllegalArgumentException} too. */
  public String add(String name, long quota, List<SiteLabel> sites) throws IOException {
    byte[] random = new byte[SECRET_BYTES];
    new SecureRandom().nextBytes(random);
    String secret = SECRET_PREFIX + HexFormat.of().formatHex(random);
    Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    Token added = new Token(name, hash(secret), now, quota, sites);
    change(
        tokens -> {
          if (tokens.stream().anyMatch(token -> token.name().equals(name))) {
            throw new IllegalArgumentException(
                "there is a token named " + name + " already; revoke it first to replace it");
          } else if (tokens.size() >= MOST_TOKENS) {
            throw new IllegalArgumentException(
                "a cache may have " + MOST_TOKENS + " tokens at most");
          }
          return tokens.add(added);
        });
    return secret;
  }

  /** Returns whether there was such a token. */
  public boolean revoke(String name) throws IOException {
    return !read().isEmpty()
        && change(tokens -> tokens.removeIf(token -> token.name().equals(name)));
  }

  private static String hash(String secret) {
    return HexFormat.of().formatHex(Cid.ofRaw(secret.getBytes(ISO_8859_1)).multihash().digest());
  }

  private String read() throws IOException {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(MOST_BYTES + 1);
    } catch (NoSuchFileException e) {
      return "";
    } catch (IOException e) {
      throw new IOException("cannot read " + file + ": " + Messages.cause(e), e);
    }
    if (bytes.length > MOST_BYTES) {
      throw new IOException(file + " is over " + MOST_BYTES + " bytes");
    }
    return new String(bytes, ISO_8859_1);
  }

  /** The edit returns whether it has changed the list. */
  private boolean change(Predicate<List<Token>> edit) throws IOException {
    // A file lock belongs to the whole process, so its threads need another.
    synchronized (TokenFile.class) {
      checkUser();
      try (FileChannel lock = openLock()) {
        acquire(lock);
        List<Token> tokens = all();
        boolean changed = edit.test(tokens);
        if (changed) {
          write(tokens.stream().map(token -> token.toLine() + "\n").collect(joining()));
        }
        return changed;
      } catch (FileSystemException e) {
        throw new IOException("cannot write " + file + ": " + Messages.cause(e), e);
      }
    }
  }

  /** What root wrote here, the node's own user could neither read nor replace. */
  private void checkUser() throws IOException {
    Path existing = Files.exists(directory) ? directory : repo;
    if ("root".equals(System.getProperty("user.name")) && Files.exists(existing)) {
      String owner = Files.getOwner(existing).getName();
      if (!owner.equals("root")) {
        throw new IOException(existing + " belongs to " + owner + ", so run this as that user");
      }
    }
  }

  private FileChannel openLock() throws IOException {
    Files.createDirectories(directory);
    return FileChannel.open(
        directory.resolve("publishers.lock"),
        Set.of(CREATE, WRITE, NOFOLLOW_LINKS),
        PrivateFiles.withMode(file, PrivateFiles.FILE_MODE));
  }

  private void acquire(FileChannel lock) throws IOException {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(LOCK_WAIT_SECONDS);
    while (lock.tryLock() == null) {
      if (System.nanoTime() - deadline > 0) {
        throw new IOException("another command is changing " + file);
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
    }
  }

  private void write(String text) throws IOException {
    Path draft = directory.resolve("publishers.tmp");
    Files.deleteIfExists(draft);
    PrivateFiles.create(draft, text.getBytes(ISO_8859_1));
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    // Or a power cut could bring a revoked token back.
    SyncedFiles.syncDirectory(directory);
  }
}
