package io.startrail.it.harness;

import java.util.List;
import java.util.stream.Collectors;

/** One scrape. Asking for a series that it lacks fails, so a misspelt name never reads as zero. */
public record Metrics(String text) {
  /** The sum of all series of a metric. */
  public long get(String name) {
    return sum(name, "");
  }

  /** The series with this label value, e.g. get("startrail_fetches_total", "stored"). */
  public long get(String name, String labelValue) {
    return sum(name, "=\"" + labelValue + "\"");
  }

  private long sum(String name, String label) {
    List<String> series =
        text.lines()
            .filter(line -> line.startsWith(name + " ") || line.startsWith(name + "{"))
            .filter(line -> line.contains(label))
            .toList();
    if (series.isEmpty()) {
      throw new AssertionError("the agent exports no " + name + label);
    }
    return Math.round(series.stream().mapToDouble(Metrics::valueOf).sum());
  }

  private static double valueOf(String line) {
    return Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1));
  }

  /** Only what is not zero, for failure reports. */
  @Override
  public String toString() {
    return text.lines()
        .filter(line -> !line.startsWith("#") && !line.contains("_bucket") && valueOf(line) != 0)
        .collect(Collectors.joining("\n"));
  }
}
