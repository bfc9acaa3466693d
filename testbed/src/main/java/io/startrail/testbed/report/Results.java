package io.startrail.testbed.report;

import io.startrail.testbed.plan.Arm;
import io.startrail.testbed.plan.Scenario;
import io.startrail.testbed.plan.Setup;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Everything that one bench command found. */
public record Results(
    Scenario scenario,
    String command,
    String machine,
    Setup setup,
    Map<String, Double> timeScales,
    List<Long> seeds,
    List<Arm> arms,
    List<Comparison> variants) {

  /** The scenario's headline variant if it was run, else the first. */
  Comparison headline() {
    return variants.stream()
        .filter(variant -> variant.variant().equals(scenario.headline().name()))
        .findFirst()
        .orElse(variants.get(0));
  }

  public List<String> warnings() {
    List<String> limited = new ArrayList<>();
    for (Comparison variant : variants) {
      variant.arms().stream()
          .filter(Runs::cpuLimited)
          .forEach(runs -> limited.add(variant.variant() + "/" + runs.arm()));
    }
    if (limited.isEmpty()) {
      return List.of();
    }
    return List.of(
        "The CPU, not the links, was the limit in "
            + String.join(", ", limited)
            + ": those latencies are too high. Lower --time-scale, or run a smaller swarm.");
  }

  String seedNote() {
    return seedNote(seeds);
  }

  static String seedNote(List<Long> seeds) {
    return seeds.size() == 1
        ? "seed " + seeds.get(0)
        : "median of " + seeds.size() + " seeds, with their range";
  }
}
