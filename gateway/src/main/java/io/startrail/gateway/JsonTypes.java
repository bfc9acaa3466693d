package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.async.ByteArrayFeeder;
import java.io.IOException;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells JSON, and the formats built on it, by a file's start. That may end anywhere in a value. */
final class JsonTypes {
  private static final String JSON = "application/json";
  private static final Pattern OPENING = Pattern.compile("\\s*+[\\[{]");
  private static final Set<String> GEOJSON_TYPES =
      Set.of(
          "Feature",
          "FeatureCollection",
          "GeometryCollection",
          "Point",
          "MultiPoint",
          "LineString",
          "MultiLineString",
          "Polygon",
          "MultiPolygon");

  // Strangers choose the names, so the factory must not remember them.
  private static final JsonFactory FACTORY =
      JsonFactory.builder().disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES).build();

  private JsonTypes() {}

  /** Null unless it is an object or a list, or one of those on each line. */
  static @Nullable String of(String start, boolean isWhole) {
    if (!OPENING.matcher(start).lookingAt()) {
      return null;
    }
    String one = ofOneValue(start, isWhole);
    if (one != null) {
      return one;
    }
    String[] lines = start.strip().split("\n", -1);
    for (int i = 0; i < lines.length; i++) {
      if (ofOneValue(lines[i], isWhole || i < lines.length - 1) == null) {
        return null;
      }
    }
    return "application/x-ndjson";
  }

  private static @Nullable String ofOneValue(String text, boolean isWhole) {
    try (JsonParser parser = FACTORY.createNonBlockingByteArrayParser()) {
      ByteArrayFeeder input = (ByteArrayFeeder) parser.getNonBlockingInputFeeder();
      input.feedInput(text.getBytes(ISO_8859_1), 0, text.length());
      String type = JSON;
      boolean hasEnded = false;
      for (JsonToken token; (token = parser.nextToken()) != JsonToken.NOT_AVAILABLE; ) {
        if (hasEnded) {
          return null;
        } else if (token == JsonToken.VALUE_STRING && type.equals(JSON)) {
          type = shownBy(parser.getParsingContext(), parser.getText());
        }
        hasEnded = parser.getParsingContext().inRoot();
      }
      return hasEnded || !isWhole ? type : null;
    } catch (IOException notJson) {
      return null;
    }
  }

  private static String shownBy(JsonStreamContext place, String value) {
    if (place.getNestingDepth() > 2) {
      return JSON;
    }
    return switch (place.pathAsPointer().toString()) {
      case "/type" -> GEOJSON_TYPES.contains(value) ? "application/geo+json" : JSON;
      case "/asset/version" ->
          value.equals("1.0") || value.equals("2.0") ? "model/gltf+json" : JSON;
      default -> JSON;
    };
  }
}
