package io.startrail.agent.status;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.startrail.http.Response;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Writes the fields of one of the API's responses. */
final class JsonWriter {
  private static final JsonFactory FACTORY = new JsonFactory();

  interface Fields<T> {
    void write(JsonWriter out, T value) throws IOException;
  }

  private final JsonGenerator out;

  private JsonWriter(JsonGenerator out) {
    this.out = out;
  }

  static <T> Response ok(T value, Fields<T> fields) {
    return response(200, value, fields);
  }

  static Response error(int status, String message) {
    return response(status, message, (out, text) -> out.text("error", text));
  }

  static String lower(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  void text(String name, @Nullable String value) throws IOException {
    out.writeStringField(name, value);
  }

  void number(String name, long value) throws IOException {
    out.writeNumberField(name, value);
  }

  /** Rounded down to three places, so that a share reads 1 only when it is. */
  void decimal(String name, double value) throws IOException {
    out.writeNumberField(name, Math.floor(value * 1000) / 1000);
  }

  void flag(String name, boolean value) throws IOException {
    out.writeBooleanField(name, value);
  }

  void time(String name, @Nullable Instant value) throws IOException {
    text(name, value == null ? null : value.truncatedTo(ChronoUnit.SECONDS).toString());
  }

  void texts(String name, Collection<String> values) throws IOException {
    out.writeFieldName(name);
    out.writeArray(values.toArray(String[]::new), 0, values.size());
  }

  void absent(String name) throws IOException {
    out.writeNullField(name);
  }

  <T> void object(String name, @Nullable T value, Fields<T> fields) throws IOException {
    if (value == null) {
      absent(name);
    } else {
      out.writeFieldName(name);
      write(value, fields);
    }
  }

  <T> void list(String name, Collection<T> values, Fields<T> fields) throws IOException {
    out.writeArrayFieldStart(name);
    for (T value : values) {
      write(value, fields);
    }
    out.writeEndArray();
  }

  private <T> void write(T value, Fields<T> fields) throws IOException {
    out.writeStartObject();
    fields.write(this, value);
    out.writeEndObject();
  }

  private static <T> Response response(int status, T value, Fields<T> fields) {
    StringWriter text = new StringWriter();
    try (JsonGenerator generator = FACTORY.createGenerator(text)) {
      new JsonWriter(generator).write(value, fields);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Response.of(status, "application/json; charset=utf-8", text + "\n");
  }
}
