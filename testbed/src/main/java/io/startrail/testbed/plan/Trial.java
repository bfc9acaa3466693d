package io.startrail.testbed.plan;

import java.util.Map;

/**
 * One run of one swarm. Equal trials measure the same thing, so each is run once.
 *
 * @param settings the agents' options, by dotted key
 */
public record Trial(
    Scenario scenario,
    Access access,
    int adoption,
    boolean lightCrowd,
    Setup setup,
    long seed,
    Map<String, String> settings) {

  public static Trial of(Scenario scenario, Variant variant, Setup setup, long seed, Arm arm) {
    int adoption = arm.equals(Arm.PLAIN) ? 0 : variant.adoption();
    Map<String, String> settings = adoption == 0 ? Map.of() : arm.settings();
    return new Trial(
        scenario, variant.access(), adoption, variant.lightCrowd(), setup, seed, settings);
  }

  /** A second or two of work for the compiler, so that it does not run during the first trial. */
  public static Trial warmUp(Arm arm, double timeScale) {
    Setup setup =
        Scenario.THESIS
            .quick()
            .with(Parameter.NODES, "12")
            .with(Parameter.LATENCY, "1ms")
            .with(Parameter.UPLINK, "1GB")
            .with(Parameter.ORIGIN_UPLINK, "1GB")
            .with(Parameter.DURATION, Math.round(1000 * Math.max(1, timeScale)) + "ms")
            .with(Parameter.INTERVAL, Math.round(100 * Math.max(1, timeScale)) + "ms");
    return of(Scenario.THESIS, Variant.of(Access.FILES), setup, 0, arm);
  }

  /** Throws IllegalArgumentException where the sizes do not fit together. */
  public Plan plan() {
    return new Planner(this).plan();
  }
}
