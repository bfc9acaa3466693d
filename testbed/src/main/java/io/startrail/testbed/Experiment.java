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
import io.startrail.testbed.swarm.SwarmProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Every chosen arm on every chosen variant and seed. Arms of one time scale share a JVM, because
 * compiling the nodes anew would cost each more CPU than its runs.
 *
 * @param timeScales by arm name
 */
record Experiment(
    Scenario scenario,
    Setup setup,
    Map<String, Double> timeScales,
    int warmUpRounds,
    List<Variant> variants,
    List<Arm> arms,
    List<Long> seeds) {

  record Run(String name, Trial trial, double timeScale) {}

  /**
   * Leaves out repeats. The plain arm is the same at any adoption, and all arms are the same at 0%.
   */
  List<Run> runs() {
    Map<Trial, Run> runs = new LinkedHashMap<>();
    for (long seed : seeds) {
      for (Variant variant : variants) {
        for (Arm arm : arms) {
          Trial trial = Trial.of(scenario, variant, setup, seed, arm);
          String name = "%s, %s, seed %d".formatted(arm.name(), variant.name(), seed);
          runs.putIfAbsent(trial, new Run(name, trial, requireNonNull(timeScales.get(arm.name()))));
        }
      }
    }
    return List.copyOf(runs.values());
  }

  Results run(Path agentJar, Progress progress, String command) throws IOException {
    Map<Trial, Outcome> outcomes = new HashMap<>();
    for (double timeScale : runs().stream().map(Run::timeScale).distinct().toList()) {
      try (SwarmProcess jvm = new SwarmProcess(agentJar, timeScale)) {
        progress.warmingUp();
        for (int round = 0; round < warmUpRounds; round++) {
          jvm.run(Trial.warmUp(round, timeScale), progress::update, progress::log);
        }
        for (Run run : runs().stream().filter(each -> each.timeScale() == timeScale).toList()) {
          progress.begin(run.name());
          Outcome outcome = jvm.run(run.trial(), progress::update, progress::log);
          progress.say(outcome.summary());
          outcomes.put(run.trial(), outcome);
        }
      }
    }
    List<Comparison> comparisons = variants.stream().map(each -> compare(each, outcomes)).toList();
    return new Results(scenario, command, machine(), setup, timeScales, seeds, arms, comparisons);
  }

  private Comparison compare(Variant variant, Map<Trial, Outcome> outcomes) {
    return new Comparison(
        variant.name(), arms.stream().map(arm -> gather(variant, arm, outcomes)).toList());
  }

  private Runs gather(Variant variant, Arm arm, Map<Trial, Outcome> outcomes) {
    return new Runs(
        arm.name(),
        seeds.stream()
            .map(
                seed -> requireNonNull(outcomes.get(Trial.of(scenario, variant, setup, seed, arm))))
            .toList());
  }

  static String machine() {
    return "%d cores, %s %s, Java %s"
        .formatted(
            Runtime.getRuntime().availableProcessors(),
            System.getProperty("os.name"),
            System.getProperty("os.arch"),
            System.getProperty("java.version"));
  }
}
