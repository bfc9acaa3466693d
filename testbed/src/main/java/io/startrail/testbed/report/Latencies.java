package io.startrail.testbed.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Every request's result. A failure counts as the whole timeout. Thread-safe. */
public final class Latencies {
  private final double timeoutMillis;
  private final List<Double> millis = new ArrayList<>();
  private int failures;
  private int localHits;

  public Latencies(double timeoutMillis) {
    this.timeoutMillis = timeoutMillis;
  }

  public synchronized void answered(double tookMillis) {
    if (tookMillis > timeoutMillis) {
      failed();
    } else {
      millis.add(tookMillis);
    }
  }

  public synchronized void alreadyHeld() {
    localHits++;
    millis.add(0.0);
  }

  public synchronized void failed() {
    failures++;
    millis.add(timeoutMillis);
  }

  public synchronized int count() {
    return millis.size();
  }

  /** The percentiles from 0 to 100, by nearest rank. */
  public synchronized List<Double> percentiles() {
    List<Double> sorted = millis.stream().sorted().toList();
    return IntStream.rangeClosed(0, 100)
        .mapToObj(percent -> sorted.get(Math.max(0, (percent * sorted.size() + 99) / 100 - 1)))
        .toList();
  }

  public synchronized Map<Measure, Double> measures() {
    List<Double> percentiles = percentiles();
    return Map.of(
        Measure.P50_MILLIS, percentiles.get(50),
        Measure.P95_MILLIS, percentiles.get(95),
        Measure.P99_MILLIS, percentiles.get(99),
        Measure.MEAN_MILLIS, millis.stream().mapToDouble(each -> each).average().orElseThrow(),
        Measure.REQUESTS, (double) millis.size(),
        Measure.LOCAL_HITS, (double) localHits,
        Measure.FAILURES, (double) failures);
  }
}
