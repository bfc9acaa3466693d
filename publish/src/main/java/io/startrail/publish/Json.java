package io.startrail.publish;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;

/** Writes the objects in the protocols' replies. */
public final class Json {
  public static final String TYPE = "application/json";

  private static final JsonFactory FACTORY = new JsonFactory();

  public interface Fields {
    void write(JsonGenerator out) throws IOException;
  }

  private Json() {}

  /** On one line. */
  public static String object(Fields fields) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      out.writeStartObject();
      fields.write(out);
      out.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException("writing to a string cannot fail", e);
    }
    return text.toString();
  }

  public static void list(JsonGenerator out, String name, List<String> items) throws IOException {
    out.writeFieldName(name);
    out.writeArray(items.toArray(String[]::new), 0, items.size());
  }
}
