package io.startrail.testbed;

import static java.util.Objects.requireNonNull;

import io.startrail.testbed.plan.Arm;
import io.startrail.testbed.plan.Scenario;
import io.startrail.testbed.plan.Setup;
import io.startrail.testbed.plan.Trial;
import io.startrail.testbed.plan.Variant;
import io.startrail.testbed.report.Comparison;
import io.startrail.testbed.report.Outcome;
import io.startrail.testbed.report.Results;
import io.startrail.testbed.report.Runs;
import io.startrail.testbed.swarm.ArmProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Every chosen arm on every chosen variant and seed. */
record Experiment(
    Scenario scenario,
    Setup setup,
    double timeScale,
    List<Variant> variants,
    List<Arm> arms,
    List<Long> seeds) {

  /**
   * The distinct trials: at any adoption the plain arm is the same run, as is every arm at none.
   */
  List<Trial> trials() {
    return arms.stream().flatMap(arm -> namedTrials(arm).keySet().stream()).distinct().toList();
  }

  Results run(Path agentJar, Progress progress, String command) throws IOException {
    Map<Trial, Outcome> outcomes = new HashMap<>();
    for (Arm arm : arms) {
      Map<Trial, String> trials = namedTrials(arm);
      trials.keySet().removeAll(outcomes.keySet());
      if (trials.isEmpty()) {
        continue;
      }
      try (ArmProcess jvm = new ArmProcess(agentJar, timeScale)) {
        progress.warmingUp(arm.name());
        jvm.run(Trial.warmUp(arm, timeScale), progress::update, progress::log);
        for (Map.Entry<Trial, String> trial : trials.entrySet()) {
          progress.begin(trial.getValue());
          Outcome outcome = jvm.run(trial.getKey(), progress::update, progress::log);
          progress.say(outcome.summary());
          outcomes.put(trial.getKey(), outcome);
        }
      }
    }
    List<Comparison> comparisons = variants.stream().map(each -> compare(each, outcomes)).toList();
    return new Results(scenario, command, machine(), setup, timeScale, seeds, arms, comparisons);
  }

  private Map<Trial, String> namedTrials(Arm arm) {
    Map<Trial, String> trials = new LinkedHashMap<>();
    for (Variant variant : variants) {
      for (long seed : seeds) {
        String name = "%s, %s, seed %d".formatted(arm.name(), variant.name(), seed);
        trials.putIfAbsent(Trial.of(scenario, variant, setup, seed, arm), name);
      }
    }
    return trials;
  }

  private Comparison compare(Variant variant, Map<Trial, Outcome> outcomes) {
    return new Comparison(
        variant.name(), arms.stream().map(arm -> runs(variant, arm, outcomes)).toList());
  }

  private Runs runs(Variant variant, Arm arm, Map<Trial, Outcome> outcomes) {
    return new Runs(
        arm.name(),
        seeds.stream()
            .map(
                seed -> requireNonNull(outcomes.get(Trial.of(scenario, variant, setup, seed, arm))))
            .toList());
  }

  private static String machine() {
    return "%d cores, %s %s, Java %s"
        .formatted(
            Runtime.getRuntime().availableProcessors(),
            System.getProperty("os.name"),
            System.getProperty("os.arch"),
            System.getProperty("java.version"));
  }
}
