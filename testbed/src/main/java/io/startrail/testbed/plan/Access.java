package io.startrail.testbed.plan;

/** What is asked for, and how it is picked. */
public enum Access {
  UNIFORM,
  PARETO,
  FILES
}
