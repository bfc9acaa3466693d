package io.startrail.testbed.crowd;

import java.io.IOException;
import java.util.List;
import java.util.Map;

/** What the arms are compared on: one or more variants, which take turns on one network. */
public abstract class Workload {
  /**
   * One table of the report.
   *
   * @param name fit for a file's name; variants of one name measure the same thing
   */
  record Variant(String name, String description) {}

  Workload() {}

  /** Fit for a file's name. */
  String name() {
    return variants().get(0).name();
  }

  abstract List<Variant> variants();

  /** The arms that are not compared with plain, each with its baseline, by their labels. */
  Map<String, String> baselines(List<CrowdArm> arms) {
    return Map.of();
  }

  abstract KuboTrial trial(TrialInputs inputs) throws IOException;
}
