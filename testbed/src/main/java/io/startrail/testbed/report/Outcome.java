package io.startrail.testbed.report;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What one trial measured.
 *
 * @param percentileMillis the latency percentiles from 0 to 100
 * @param counters the agents' own counters, summed
 */
public record Outcome(
    long seed,
    Map<Measure, Double> measures,
    List<Double> percentileMillis,
    List<Sample> timeline,
    Map<String, Long> counters) {

  private static final double MOST_ADDED_DELAY = 0.2;
  private static final double MOST_CPU = 0.9;

  /** The bytes sent from the start until a moment. */
  public record Sample(long millis, long originBytes, long totalBytes) {}

  public String summary() {
    return Stream.of(
            Measure.FIRST_BYTE_P50_MILLIS,
            Measure.FOUND_P50_MILLIS,
            Measure.P95_MILLIS,
            Measure.FAILURES,
            Measure.ORIGIN_BYTES,
            Measure.ADDED_DELAY)
        .filter(measures::containsKey)
        .map(measure -> measure.label() + " " + measure.unit().format(get(measure)))
        .collect(Collectors.joining(", "));
  }

  double get(Measure measure) {
    return requireNonNull(measures.get(measure), measure.key());
  }

  /** Whether the machine, and not the links, set the pace. */
  boolean cpuLimited() {
    return measures.getOrDefault(Measure.ADDED_DELAY, 0.0) > MOST_ADDED_DELAY
        || measures.getOrDefault(Measure.CPU_SHARE, 0.0) > MOST_CPU;
  }
}
