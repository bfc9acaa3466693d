package io.startrail.testbed.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** The results as one table for each variant. */
public final class TextReport {
  private TextReport() {}

  public static String render(Results results) {
    return render(results.scenario().label(), results.seedNote(), results.variants());
  }

  static String render(String title, String seedNote, List<Comparison> variants) {
    StringBuilder text = new StringBuilder();
    for (Comparison variant : variants) {
      text.append("%s, %s (%s)\n".formatted(title, variant.variant(), seedNote));
      text.append(aligned(rows(variant))).append('\n');
    }
    // Plain ASCII survives a terminal in any locale.
    return text.toString().replace('×', 'x');
  }

  private static List<List<String>> rows(Comparison variant) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(row("", variant, Runs::arm));
    for (Measure measure : variant.measures()) {
      rows.add(row(measure.label(), variant, runs -> figure(variant, runs, measure)));
      List<String> ranges = row("", variant, runs -> Comparison.range(runs, measure));
      if (measure.compared() && ranges.stream().anyMatch(range -> !range.isEmpty())) {
        rows.add(ranges);
      }
    }
    return rows;
  }

  private static List<String> row(String label, Comparison variant, Function<Runs, String> cell) {
    List<String> row = new ArrayList<>(List.of(label));
    variant.arms().stream().map(cell).forEach(row::add);
    return row;
  }

  private static String figure(Comparison variant, Runs runs, Measure measure) {
    return measure.unit().format(runs.spread(measure).median())
        + variant.ratioText(runs, measure).map(ratio -> " (" + ratio + ")").orElse("");
  }

  private static String aligned(List<List<String>> rows) {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      for (int column = 0; column < widths.length; column++) {
        widths[column] = Math.max(widths[column], row.get(column).length());
      }
    }
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < widths.length; column++) {
        String cell = row.get(column);
        line.append("  ").append(cell).append(" ".repeat(widths[column] - cell.length() + 1));
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }
}
