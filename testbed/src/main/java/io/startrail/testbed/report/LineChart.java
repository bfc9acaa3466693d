package io.startrail.testbed.report;

import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A line for each arm of one variant. */
final class LineChart {
  private static final int LEFT = 76;
  private static final int RIGHT = Chart.WIDTH - 36;
  private static final int TOP = Chart.TOP + 8;
  private static final int BOTTOM = TOP + 190;
  private static final int LEGEND_COLUMNS = 4;

  private record Point(double x, double y) {}

  /** From zero to a whole number of round steps. */
  private record Axis(Unit unit, double step, int steps) {
    static Axis over(Unit unit, List<List<Point>> lines, ToDoubleFunction<Point> coordinate) {
      double found = lines.stream().flatMap(List::stream).mapToDouble(coordinate).max().orElse(0);
      double most = found > 0 ? found : 1;
      double decade = Math.pow(10, Math.floor(Math.log10(most / 5)));
      double step =
          DoubleStream.of(1, 2, 5, 10)
              .map(multiple -> multiple * decade)
              .filter(candidate -> most / candidate <= 6)
              .findFirst()
              .orElseThrow();
      return new Axis(unit, step, (int) Math.ceil(most / step - 1e-9));
    }

    double place(double value, int from, int to) {
      return from + (to - from) * value / (step * steps);
    }

    String label(int tick) {
      return tick == 0 ? "0" : unit.format(tick * step);
    }
  }

  private LineChart() {}

  static Chart latency(Comparison variant) {
    return draw(
        variant,
        "latency",
        "requests answered within a time",
        "Further left is better; a failure counts as the timeout",
        Unit.SHARE,
        runs ->
            IntStream.rangeClosed(0, 100)
                .mapToObj(
                    percent ->
                        new Point(
                            runs.spread(run -> run.percentileMillis().get(percent)).median(),
                            percent / 100.0))
                .toList());
  }

  static Chart originLoad(Comparison variant) {
    return draw(
        variant,
        "origin",
        "origin bytes over time",
        "Lower is better; seed " + variant.arms().get(0).outcomes().get(0).seed(),
        Unit.BYTES,
        runs ->
            runs.outcomes().get(0).timeline().stream()
                .map(sample -> new Point((double) sample.millis(), (double) sample.originBytes()))
                .toList());
  }

  private static Chart draw(
      Comparison variant,
      String name,
      String title,
      String subtitle,
      Unit unit,
      Function<Runs, List<Point>> points) {
    List<List<Point>> lines = variant.arms().stream().map(points).toList();
    Axis time = Axis.over(Unit.MILLIS, lines, Point::x);
    Axis value = Axis.over(unit, lines, Point::y);
    Markup drawing = grid(time, value);
    int legendY = 0;
    for (int position = 0; position < lines.size(); position++) {
      String arm = variant.arms().get(position).arm();
      String colour = Chart.colour(arm, position);
      drawing.add("<polyline class=\"line %s\" points=\"", colour);
      for (Point point : lines.get(position)) {
        drawing.add(
            "%s,%s", time.place(point.x(), LEFT, RIGHT), value.place(point.y(), BOTTOM, TOP));
      }
      int legendX = LEFT + position % LEGEND_COLUMNS * 116;
      legendY = BOTTOM + 42 + position / LEGEND_COLUMNS * 20;
      drawing
          .add("\"/><path class=\"line %s\" d=\"M%s %sh16\"/>", colour, legendX, legendY - 4)
          .add("<text x=\"%s\" y=\"%s\">%s</text>", legendX + 22, legendY, arm);
    }
    String file = name + "-" + variant.variant().replace("%", "");
    return new Chart(file, variant.variant() + ": " + title, subtitle, legendY + 18, drawing);
  }

  private static Markup grid(Axis time, Axis value) {
    Markup grid = new Markup();
    for (int tick = 0; tick <= value.steps(); tick++) {
      double y = value.place(tick * value.step(), BOTTOM, TOP);
      grid.add("<path class=\"grid\" d=\"M%s %sH%s\"/>", LEFT, y, RIGHT)
          .add(
              "<text class=\"soft end\" x=\"%s\" y=\"%s\">%s</text>",
              LEFT - 8, y + 4, value.label(tick));
    }
    for (int tick = 0; tick <= time.steps(); tick++) {
      grid.add(
          "<text class=\"soft middle\" x=\"%s\" y=\"%s\">%s</text>",
          time.place(tick * time.step(), LEFT, RIGHT), BOTTOM + 18, time.label(tick));
    }
    return grid;
  }
}
