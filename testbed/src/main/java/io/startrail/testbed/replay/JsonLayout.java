package io.startrail.testbed.replay;

import static io.startrail.cache.text.Messages.quote;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.startrail.testbed.replay.Layout.Row;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** JSON Lines, under the names that nginx's variables and Caddy use, or those of a CSV trace. */
final class JsonLayout implements Layout {
  private static final ObjectReader JSON =
      new JsonMapper()
          .reader(
              DeserializationFeature.FAIL_ON_TRAILING_TOKENS,
              DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

  private static final List<String> TIME =
      List.of("time", "timestamp", "ts", "msec", "time_iso8601", "time_local");
  private static final List<String> PEER =
      List.of("peer", "peer_id", "client_ip", "remote_addr", "remote_ip", "client", "ip");
  private static final List<String> TARGET =
      List.of("cid", "key", "request_uri", "url", "uri", "path", "request");
  private static final List<String> SIZE =
      List.of("size", "bytes", "body_bytes_sent", "bytes_sent");
  private static final List<String> METHOD = List.of("method", "request_method");
  private static final List<String> HOST = List.of("host", "http_host");

  static boolean fits(String line) {
    return TraceValues.trim(line).matches("\\{\\s*\".*");
  }

  @Override
  public @Nullable Row parse(String line) throws BadTraceException {
    Map<String, String> fields = fieldsOf(line);
    String method = Objects.requireNonNullElse(first(fields, METHOD), "GET");
    if (!HttpRequests.wasServed(fields.getOrDefault("status", "200"))
        || !(method.equalsIgnoreCase("GET") || method.equalsIgnoreCase("HEAD"))) {
      return null;
    }
    String requestLine = fields.getOrDefault("request", "");
    if (requestLine.contains(" ")) {
      String target = HttpRequests.target(requestLine);
      if (target == null) {
        return null;
      }
      fields.put("request", target);
    }
    return new Row(
        TraceValues.nanos(required(fields, TIME)),
        required(fields, PEER),
        HttpRequests.withHost(first(fields, HOST), required(fields, TARGET)),
        TraceValues.size(Objects.requireNonNullElse(first(fields, SIZE), "-")));
  }

  private static Map<String, String> fieldsOf(String line) throws BadTraceException {
    JsonNode object;
    try {
      object = JSON.readTree(TraceValues.trim(line));
    } catch (JsonProcessingException e) {
      throw new BadTraceException(quote(line) + " is not one JSON object");
    }
    Map<String, String> fields = new HashMap<>();
    for (JsonNode holder : List.of(object, object.path("request"))) {
      for (Map.Entry<String, JsonNode> field : holder.properties()) {
        String text = field.getValue().isNull() ? "" : field.getValue().asText().strip();
        if (!text.isEmpty()) {
          fields.putIfAbsent(TraceValues.plainName(field.getKey()), text);
        }
      }
    }
    // A status in words, such as "hit", is not HTTP's.
    fields.computeIfPresent("status", (name, text) -> text.matches("\\d{3}") ? text : null);
    return fields;
  }

  private static String required(Map<String, String> fields, List<String> names)
      throws BadTraceException {
    String value = first(fields, names);
    if (value == null) {
      throw new BadTraceException("it needs a value in one of the fields " + names);
    }
    return value;
  }

  private static @Nullable String first(Map<String, String> fields, List<String> names) {
    for (String name : names) {
      String value = fields.get(TraceValues.plainName(name));
      if (value != null) {
        return value;
      }
    }
    return null;
  }
}
