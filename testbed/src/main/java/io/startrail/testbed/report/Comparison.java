package io.startrail.testbed.report;

import io.startrail.testbed.plan.Arm;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The arms side by side on one variant.
 *
 * @param baselines for each arm that is not compared with plain, the arm that it is compared with
 */
public record Comparison(String variant, List<Runs> arms, Map<String, String> baselines) {
  public Comparison(String variant, List<Runs> arms) {
    this(variant, arms, Map.of());
  }

  List<Measure> measures() {
    return arms.get(0).measures();
  }

  String baseline(Runs runs) {
    return baselines.getOrDefault(runs.arm(), Arm.PLAIN.name());
  }

  Optional<Double> ratio(Runs runs, Measure measure) {
    return ratio(runs, measure, baseline(runs));
  }

  /** The ratio of the medians, where the baseline was run and its median is not zero. */
  Optional<Double> ratio(Runs runs, Measure measure, String baseline) {
    return arms.stream()
        .filter(other -> other.arm().equals(baseline) && !other.arm().equals(runs.arm()))
        .map(other -> other.spread(measure).median())
        .filter(median -> median > 0 && measure.compared())
        .map(median -> runs.spread(measure).median() / median)
        .findFirst();
  }

  /** The ratio as it stands beside a figure. It names a baseline other than plain. */
  Optional<String> ratioText(Runs runs, Measure measure) {
    String named = baselines.containsKey(runs.arm()) ? " " + baseline(runs) : "";
    return ratio(runs, measure).map(ratio -> Unit.TIMES.format(ratio) + named);
  }

  /** The least and the most over the seeds, or empty where they read the same. */
  static String range(Runs runs, Measure measure) {
    String min = measure.unit().format(runs.spread(measure).min());
    String max = measure.unit().format(runs.spread(measure).max());
    return min.equals(max) ? "" : min + " to " + max;
  }
}
