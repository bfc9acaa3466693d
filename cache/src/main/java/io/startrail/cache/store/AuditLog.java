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
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Decisions as JSON lines, in two files that each take half of the size limit. */
final class AuditLog {
  // Paths are strangers' text, and people read the log in a terminal.
  private static final JsonFactory JSON =
      new JsonFactoryBuilder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private final RotatedLog log;

  AuditLog(CacheDirectory directory) {
    log = new RotatedLog(directory.path().resolve("audit.log"));
  }

  void append(List<Decision> decisions, long maxBytes) throws IOException {
    List<byte[]> lines = new ArrayList<>();
    for (Decision decision : decisions) {
      lines.add(format(decision));
    }
    log.append(lines, maxBytes);
    if (maxBytes > 0) {
      log.deleteOversized(maxBytes);
    }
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
