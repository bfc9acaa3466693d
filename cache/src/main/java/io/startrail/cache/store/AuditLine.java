package io.startrail.cache.store;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** One decision as a line of JSON, in ASCII. */
final class AuditLine {
  // Paths are strangers' text, and people read the log in a terminal.
  private static final JsonFactory JSON =
      new JsonFactoryBuilder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private AuditLine() {}

  static byte[] format(Decision decision) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    try (JsonGenerator out = JSON.createGenerator(line)) {
      out.writeStartObject();
      out.writeStringField("time", decision.time().toString());
      out.writeStringField("action", decision.action().name().toLowerCase(Locale.ROOT));
      out.writeStringField("cid", Cid.v1(Cid.RAW, decision.key()).toString());
      out.writeNumberField("size", decision.size());
      out.writeStringField("reason", decision.reason());
      if (decision.root() != null) {
        out.writeStringField("root", decision.root().toString());
      }
      CachedFile file = decision.file();
      if (file != null) {
        out.writeObjectFieldStart("file");
        out.writeStringField("cid", file.root().toString());
        out.writeStringField("path", file.path());
        out.writeNumberField("size", file.size());
        out.writeNumberField("heldBytes", file.heldBytes());
        out.writeNumberField("shareHeld", Math.floor(file.shareHeld() * 1000) / 1000);
        out.writeNumberField("readers", file.readers());
        out.writeNumberField("httpReaders", file.httpReaders());
        out.writeNumberField("servedBytes", file.servedBytes());
        out.writeEndObject();
      }
      out.writeEndObject();
    }
    line.write('\n');
    return line.toByteArray();
  }

  /** What each line about this block contains. */
  static String markOf(Multihash key) {
    return "\"cid\":\"" + Cid.v1(Cid.RAW, key) + "\",\"size\"";
  }

  /** Null for a damaged line. What a line does not hold of a file is left at zero. */
  static @Nullable Decision parse(String line) {
    try {
      Map<String, String> fields = fieldsOf(line);
      String root = fields.get("/root");
      return new Decision(
          Instant.parse(fields.getOrDefault("/time", "")),
          Decision.Action.valueOf(fields.getOrDefault("/action", "").toUpperCase(Locale.ROOT)),
          Cid.parse(fields.getOrDefault("/cid", "")).multihash(),
          Integer.parseInt(fields.getOrDefault("/size", "")),
          fields.getOrDefault("/reason", ""),
          fileOf(fields),
          root == null ? null : Cid.parse(root));
    } catch (IOException | IllegalArgumentException | DateTimeException e) {
      return null;
    }
  }

  private static @Nullable CachedFile fileOf(Map<String, String> fields) {
    String cid = fields.get("/file/cid");
    ToLongFunction<String> number =
        name -> Long.parseLong(fields.getOrDefault("/file/" + name, "0"));
    return cid == null
        ? null
        : new CachedFile(
            Cid.parse(cid),
            fields.get("/file/path"),
            number.applyAsLong("size"),
            number.applyAsLong("heldBytes"),
            0,
            0,
            false,
            (int) number.applyAsLong("readers"),
            (int) number.applyAsLong("httpReaders"),
            number.applyAsLong("servedBytes"));
  }

  /** By JSON pointer, such as /file/cid. */
  private static Map<String, String> fieldsOf(String line) throws IOException {
    Map<String, String> fields = new HashMap<>();
    try (JsonParser in = JSON.createParser(line)) {
      for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
        if (token.isScalarValue() && token != JsonToken.VALUE_NULL) {
          fields.put(in.getParsingContext().pathAsPointer().toString(), in.getText());
        }
      }
    }
    return fields;
  }
}
