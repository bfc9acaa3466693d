package io.startrail.testbed.plan;

/**
 * One workload of a scenario.
 *
 * @param adoption the percentage of the eligible nodes that run the agent
 * @param lightCrowd whether a flash crowd is of light clients rather than full peers
 */
public record Variant(String name, Access access, int adoption, boolean lightCrowd) {
  /** What is asked for, and how it is picked. */
  public enum Access {
    UNIFORM,
    PARETO,
    FILES
  }

  static Variant of(Access access) {
    return new Variant(EnumNames.dashed(access), access, 100, false);
  }
}
