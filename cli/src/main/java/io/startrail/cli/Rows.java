package io.startrail.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.startrail.cache.text.Messages;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;

/** Named facts, one a line. */
final class Rows {
  private final String indent;
  private final List<String> lines = new ArrayList<>();

  Rows(String indent) {
    this.indent = indent;
  }

  static void printProblems(JsonNode report, PrintWriter out) {
    Rows rows = new Rows("");
    report.path("problems").forEach(problem -> rows.add("PROBLEM", problem.asText()));
    rows.print(out);
  }

  void add(String name, String value) {
    lines.add("%s%-9s %s".formatted(indent, name, Messages.escape(value)));
  }

  void addIfKnown(String name, JsonNode value) {
    if (value.isTextual()) {
      add(name, value.asText());
    }
  }

  void print(PrintWriter out) {
    lines.forEach(out::println);
  }
}
