package io.startrail.cache.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.cache.report.Decision;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;

/** Decisions as JSON lines, in two files that each take half of the size limit. */
final class AuditLog {
  private final Path current;
  private final Path previous;

  AuditLog(CacheDirectory directory) {
    current = directory.path().resolve("audit.log");
    previous = directory.path().resolve("audit.log.1");
  }

  void append(List<Decision> decisions, long maxBytes) throws IOException {
    long perFile = maxBytes / 2;
    ByteArrayOutputStream batch = new ByteArrayOutputStream();
    long size = sizeOf(current);
    if (size > 0 && !endsWithNewline()) {
      batch.write('\n');
    }
    for (Decision decision : decisions) {
      byte[] line = format(decision).getBytes(UTF_8);
      if (line.length > perFile) {
        continue;
      }
      if (size + batch.size() + line.length > perFile) {
        write(batch);
        Files.move(current, previous, StandardCopyOption.REPLACE_EXISTING);
        size = 0;
      }
      batch.writeBytes(line);
    }
    if (batch.size() > 0) {
      write(batch);
    }
    if (sizeOf(previous) > perFile + 1 && maxBytes > 0) {
      Files.delete(previous);
    }
  }

  private void write(ByteArrayOutputStream batch) throws IOException {
    Files.write(current, batch.toByteArray(), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    batch.reset();
  }

  // A crash or a full disk can cut a line short, and the next must not be glued to it.
  private boolean endsWithNewline() throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(current.toFile(), "r")) {
      file.seek(file.length() - 1);
      return file.read() == '\n';
    }
  }

  private static long sizeOf(Path file) {
    return file.toFile().length();
  }

  // Reasons are the cache's own words, numbers and base58, so nothing needs escaping.
  private static String format(Decision decision) {
    return String.format(
        Locale.ROOT,
        "{\"time\":\"%s\",\"action\":\"%s\",\"cid\":\"%s\",\"size\":%d,\"reason\":\"%s\"}\n",
        decision.time(),
        decision.action().name().toLowerCase(Locale.ROOT),
        Cid.v1(Cid.RAW, decision.key()),
        decision.size(),
        decision.reason());
  }
}
