package io.startrail.testbed.plan;

/**
 * One workload of a scenario.
 *
 * @param adoption the percentage of the eligible nodes that run the agent
 * @param lightCrowd whether a flash crowd is of light clients rather than full peers
 */
public record Variant(String name, Access access, int adoption, boolean lightCrowd) {
  static Variant of(Access access) {
    return new Variant(Names.dashed(access), access, 100, false);
  }
}
