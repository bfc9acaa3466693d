package io.startrail.publish.pinning;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.http.Body;
import io.startrail.http.Response;
import io.startrail.publish.Json;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Writes the spec's PinStatus, PinResults and Failure. */
final class PinReplies {
  private PinReplies() {}

  static Response status(int httpStatus, Pin pin, List<String> delegates) {
    return Response.of(httpStatus, Json.TYPE, status(pin, delegates));
  }

  /** A pin at a time, since a page of pins with long metadata would take megabytes at once. */
  static Response results(int count, List<Pin> page, List<String> delegates) {
    Iterator<Pin> rest = page.iterator();
    Body body =
        new Body() {
          private @Nullable String lead = "{\"count\":" + count + ",\"results\":[";

          @Override
          public long length() {
            return UNKNOWN_LENGTH;
          }

          @Override
          public CompletableFuture<@Nullable ByteBuffer> next() {
            if (lead == null) {
              return CompletableFuture.completedFuture(null);
            }
            String piece = rest.hasNext() ? lead + status(rest.next(), delegates) : lead;
            lead = rest.hasNext() ? "," : null;
            return CompletableFuture.completedFuture(
                UTF_8.encode(lead == null ? piece + "]}" : piece));
          }
        };
    return new Response(200, Response.of(200, Json.TYPE, "").headers(), body);
  }

  static Response failure(int httpStatus, String reason, String details) {
    return Response.of(
        httpStatus,
        Json.TYPE,
        Json.object(out -> strings(out, "error", Map.of("reason", reason, "details", details))));
  }

  private static String status(Pin pin, List<String> delegates) {
    return Json.object(
        out -> {
          out.writeStringField("requestid", pin.id());
          out.writeStringField("status", pin.status().name().toLowerCase(Locale.ROOT));
          out.writeStringField("created", pin.created().toString());
          request(out, pin.request());
          Json.list(out, "delegates", delegates);
          strings(out, "info", info(pin));
        });
  }

  private static void request(JsonGenerator out, PinRequest request) throws IOException {
    out.writeObjectFieldStart("pin");
    out.writeStringField("cid", request.root().toString());
    if (!request.name().isEmpty()) {
      out.writeStringField("name", request.name());
    }
    Json.list(out, "origins", request.origins());
    strings(out, "meta", request.meta());
    out.writeEndObject();
  }

  private static Map<String, String> info(Pin pin) {
    Map<String, String> info = new TreeMap<>();
    switch (pin.status()) {
      case PINNING -> {}
      case PINNED -> info.put("dag_size", Long.toString(pin.bytes()));
      case FAILED -> info.put("status_details", pin.failure());
    }
    if (pin.request().site() != null) {
      info.put("site", pin.request().site().text());
    }
    return info;
  }

  private static void strings(JsonGenerator out, String name, Map<String, String> fields)
      throws IOException {
    out.writeObjectFieldStart(name);
    for (Map.Entry<String, String> field : new TreeMap<>(fields).entrySet()) {
      out.writeStringField(field.getKey(), field.getValue());
    }
    out.writeEndObject();
  }
}
