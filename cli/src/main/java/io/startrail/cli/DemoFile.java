package io.startrail.cli;

import io.startrail.cache.text.Messages;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.SplittableRandom;

/** What the demo publishes: a private copy, so that a pipe or a growing file works too. */
record DemoFile(String name, Path path, long bytes, String sha256) {
  private static final long MAX_BYTES = 1_000_000_000;
  private static final int SAMPLE_BYTES = 4_000_000;

  static DemoFile sample() throws IOException {
    return copy("a file of random bytes", randomBytes(new SplittableRandom(), SAMPLE_BYTES));
  }

  static DemoFile copyOf(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      checkSize(Files.size(file));
      return copy(Messages.quote(String.valueOf(file.getFileName())), in);
    } catch (IOException e) {
      throw new Failure(Exit.USAGE, "cannot use " + file + ": " + Messages.cause(e));
    }
  }

  static InputStream randomBytes(SplittableRandom random, int length) {
    byte[] data = new byte[length];
    random.nextBytes(data);
    return new ByteArrayInputStream(data);
  }

  static DigestOutputStream digesting(OutputStream out) {
    try {
      return new DigestOutputStream(out, MessageDigest.getInstance("SHA-256"));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JVM lacks SHA-256", e);
    }
  }

  static String digestOf(DigestOutputStream written) {
    return HexFormat.of().formatHex(written.getMessageDigest().digest());
  }

  private static DemoFile copy(String name, InputStream in) throws IOException {
    Path path = Workspace.directory().resolve("content");
    try (DigestOutputStream out = digesting(Files.newOutputStream(path))) {
      long bytes = 0;
      byte[] buffer = new byte[1 << 16];
      for (int read = in.read(buffer); read >= 0; read = in.read(buffer)) {
        bytes += read;
        checkSize(bytes);
        out.write(buffer, 0, read);
      }
      if (bytes == 0) {
        throw new IOException("it is empty, so there is nothing to cache");
      }
      return new DemoFile(name, path, bytes, digestOf(out));
    }
  }

  private static void checkSize(long bytes) throws IOException {
    if (bytes > MAX_BYTES) {
      throw new IOException("it is over the demo's limit of " + Units.bytes(MAX_BYTES));
    }
  }
}
