package io.startrail.testbed.plan;

import io.startrail.testbed.plan.Variant.Access;
import java.util.Map;
import java.util.function.LongFunction;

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

  /**
   * A short trial that warms up the JIT compiler, which would otherwise slow the first real one.
   */
  public static Trial warmUp(int round, double timeScale) {
    LongFunction<String> real = millis -> Math.round(millis * Math.max(1, timeScale)) + "ms";
    Setup setup =
        Scenario.STEADY
            .quick()
            .with(Parameter.DATA_SET, "2MB")
            .with(Parameter.UPLINK, "1GB")
            .with(Parameter.ORIGIN_UPLINK, "1GB")
            .with(Parameter.LATENCY, real.apply(2))
            .with(Parameter.DURATION, real.apply(1500))
            .with(Parameter.INTERVAL, real.apply(300))
            .with(Parameter.TIMEOUT, real.apply(2000));
    Access access = round % 2 == 0 ? Access.FILES : Access.UNIFORM;
    return new Trial(Scenario.STEADY, access, 100, false, setup, round, Map.of());
  }

  /** Throws IllegalArgumentException where the sizes do not fit together. */
  public Plan plan() {
    return new Planner(this).plan();
  }
}
