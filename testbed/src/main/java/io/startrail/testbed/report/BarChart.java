package io.startrail.testbed.report;

import java.util.List;

/** One measure: a bar for each arm, in a group for each variant. Whiskers span the seeds. */
final class BarChart {
  private static final int LEFT = 124;
  private static final int LONGEST_BAR = 280;
  private static final int ROW = 24;

  private BarChart() {}

  static Chart of(Results results, Measure measure) {
    return of(results.scenario().label(), results.seedNote(), results.variants(), measure);
  }

  static Chart of(String subject, String note, List<Comparison> variants, Measure measure) {
    double most =
        variants.stream()
            .flatMap(variant -> variant.arms().stream())
            .mapToDouble(runs -> runs.spread(measure).max())
            .max()
            .orElseThrow();
    double scale = most > 0 ? LONGEST_BAR / most : 0;
    Markup drawing = new Markup();
    int y = Chart.TOP;
    for (Comparison variant : variants) {
      if (variants.size() > 1) {
        drawing.add(
            "<text class=\"group\" x=\"%s\" y=\"%s\">%s</text>",
            Chart.MARGIN, y + 14, variant.variant());
        y += ROW - 2;
      }
      for (int position = 0; position < variant.arms().size(); position++) {
        drawing.add(bar(variant, position, measure, scale, y));
        y += ROW;
      }
      y += 6;
    }
    String title = subject + ": " + measure.label();
    String better = measure == Measure.REGIONAL_SHARE ? "Higher" : "Lower";
    // A chart is also a file of its own, so it repeats the page's CPU warning.
    boolean limited =
        variants.stream().flatMap(variant -> variant.arms().stream()).anyMatch(Runs::cpuLimited);
    String subtitle =
        better + " is better; " + note + (limited ? "; the CPU limited some runs" : "");
    return new Chart(measure.key(), title, subtitle, y + 10, drawing);
  }

  private static Markup bar(
      Comparison variant, int position, Measure measure, double scale, int y) {
    Runs runs = variant.arms().get(position);
    Runs.Spread spread = runs.spread(measure);
    double end = LEFT + spread.max() * scale;
    Markup bar =
        new Markup()
            .add(
                "<text class=\"soft end\" x=\"%s\" y=\"%s\">%s</text>",
                LEFT - 10, y + 13, runs.arm())
            .add(
                "<rect class=\"bar %s\" x=\"%s\" y=\"%s\" width=\"%s\" height=\"18\" rx=\"3\"/>",
                Chart.colour(runs.arm(), position), LEFT, y, Math.max(1, spread.median() * scale));
    if (spread.min() < spread.max()) {
      bar.add(
          "<path class=\"whisker\" d=\"M%s %sv8m0-4H%sm0-4v8\"/>",
          LEFT + spread.min() * scale, y + 5, end);
    }
    return bar.add(
        "<text x=\"%s\" y=\"%s\">%s<tspan class=\"soft\" dx=\"8\">%s</tspan></text>",
        end + 8,
        y + 13,
        measure.unit().format(spread.median()),
        variant.ratioText(runs, measure).orElse(""));
  }
}
