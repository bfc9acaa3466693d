package io.startrail.testbed.report;

import io.startrail.testbed.plan.Arm;
import java.util.List;
import java.util.Optional;

/** The arms side by side on one variant. */
public record Comparison(String variant, List<Runs> arms) {
  List<Measure> measures() {
    return arms.get(0).measures();
  }

  /** The ratio of the medians, where there is a plain arm and its median is not zero. */
  Optional<Double> againstPlain(Runs runs, Measure measure) {
    return arms.stream()
        .filter(other -> other.arm().equals(Arm.PLAIN.name()) && !other.arm().equals(runs.arm()))
        .map(plain -> plain.spread(measure).median())
        .filter(plain -> plain > 0 && measure.comparedWithPlain())
        .map(plain -> runs.spread(measure).median() / plain)
        .findFirst();
  }

  /** The least and the most over the seeds, or empty where they read the same. */
  static String range(Runs runs, Measure measure) {
    String min = measure.unit().format(runs.spread(measure).min());
    String max = measure.unit().format(runs.spread(measure).max());
    return min.equals(max) ? "" : min + " to " + max;
  }
}
