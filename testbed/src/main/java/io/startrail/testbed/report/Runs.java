package io.startrail.testbed.report;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** One arm on one variant: an outcome for each seed. */
public record Runs(String arm, List<Outcome> outcomes) {
  record Spread(double min, double median, double max) {}

  List<Measure> measures() {
    return Stream.of(Measure.values()).filter(outcomes.get(0).measures()::containsKey).toList();
  }

  Spread spread(Measure measure) {
    return spread(outcome -> outcome.get(measure));
  }

  Spread spread(ToDoubleFunction<Outcome> figure) {
    double[] sorted = outcomes.stream().mapToDouble(figure).sorted().toArray();
    int last = sorted.length - 1;
    return new Spread(sorted[0], (sorted[last / 2] + sorted[(last + 1) / 2]) / 2, sorted[last]);
  }

  boolean cpuLimited() {
    return outcomes.stream().anyMatch(Outcome::cpuLimited);
  }
}
