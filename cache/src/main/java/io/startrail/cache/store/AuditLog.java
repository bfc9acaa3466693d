package io.startrail.cache.store;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import io.startrail.bitswap.Cid;
import io.startrail.cache.report.CachedFile;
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
  // Paths are strangers' text, and people read the log in a terminal.
  private static final JsonFactory JSON =
      new JsonFactoryBuilder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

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
      byte[] line = format(decision);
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

  private static byte[] format(Decision decision) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    try (JsonGenerator out = JSON.createGenerator(line)) {
      out.writeStartObject();
      out.writeStringField("time", decision.time().toString());
      out.writeStringField("action", decision.action().name().toLowerCase(Locale.ROOT));
      out.writeStringField("cid", Cid.v1(Cid.RAW, decision.key()).toString());
      out.writeNumberField("size", decision.size());
      out.writeStringField("reason", decision.reason());
      CachedFile file = decision.file();
      if (file != null) {
        out.writeObjectFieldStart("file");
        out.writeStringField("cid", file.root().toString());
        out.writeStringField("path", file.path());
        out.writeNumberField("size", file.size());
        out.writeNumberField("heldBytes", file.heldBytes());
        out.writeNumberField("shareHeld", Math.floor(file.shareHeld() * 1000) / 1000);
        out.writeNumberField("readers", file.readers());
        out.writeNumberField("servedBytes", file.servedBytes());
        out.writeEndObject();
      }
      out.writeEndObject();
    }
    line.write('\n');
    return line.toByteArray();
  }
}
