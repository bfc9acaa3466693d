package io.startrail.cli;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;

/** Columns as wide as their widest cell. The cells must be safe to print. */
final class Table {
  private static final String NUMERIC = ">";

  private final List<String> headings;
  private final List<List<String>> rows = new ArrayList<>();

  /** A heading that starts with ">" has its column aligned to the right. */
  Table(String... headings) {
    this.headings = List.of(headings);
    rows.add(this.headings.stream().map(heading -> heading.replace(NUMERIC, "")).toList());
  }

  void add(String... cells) {
    rows.add(List.of(cells));
  }

  void print(PrintWriter out) {
    int[] widths = new int[headings.size()];
    for (List<String> row : rows) {
      for (int column = 0; column < widths.length; column++) {
        widths[column] = Math.max(widths[column], row.get(column).length());
      }
    }
    for (List<String> row : rows) {
      List<String> padded = new ArrayList<>();
      for (int column = 0; column < widths.length; column++) {
        String cell = row.get(column);
        String padding = " ".repeat(widths[column] - cell.length());
        padded.add(headings.get(column).startsWith(NUMERIC) ? padding + cell : cell + padding);
      }
      out.println(String.join("  ", padded).stripTrailing());
    }
  }
}
