package io.startrail.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.startrail.cache.text.Messages;
import java.io.PrintWriter;
import java.io.UncheckedIOException;

/** Prints JSON, and turns the values in the agent's replies into text for a terminal. */
final class Json {
  // ASCII output is valid JSON in every locale.
  static final JsonMapper MAPPER =
      JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  static final String NONE = "-";

  private Json() {}

  static ObjectNode object() {
    return MAPPER.createObjectNode();
  }

  static void print(PrintWriter out, JsonNode value) {
    try {
      out.println(MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(value));
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A value as text that is safe to print. */
  static String text(JsonNode value) {
    return value.isNull() ? NONE : Messages.escape(value.asText());
  }

  /** How much of a file or a site is held. */
  static String held(JsonNode content) {
    return "%s of %s (%s)"
        .formatted(
            Units.bytes(content.path("heldBytes").asLong()),
            Units.bytes(content.path("size").asLong()),
            shareHeld(content));
  }

  /** What to say after a site's state, lest "whole" hide what a denylist has left out. */
  static String leftOut(JsonNode site) {
    long items = site.path("leftOut").asLong();
    return items == 0 ? "" : ", except for " + Units.count(items, "item") + " on a denylist";
  }

  /** Rounded down, so that 100% means whole. */
  static String shareHeld(JsonNode content) {
    return Math.round(1000 * content.path("shareHeld").asDouble()) / 10 + "%";
  }

  /** A counter, or the sum of its series where it has labels. */
  static long total(JsonNode counter) {
    return counter.isObject()
        ? counter.valueStream().mapToLong(JsonNode::asLong).sum()
        : counter.asLong();
  }
}
