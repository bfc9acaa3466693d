package io.startrail.testbed.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LatenciesTest {
  private final Latencies latencies = new Latencies(60_000);

  @Test
  void percentilesAreByNearestRank() {
    IntStream.of(50, 15, 40, 20, 35).forEach(latencies::answered);

    assertThat(IntStream.of(0, 20, 21, 50, 80, 81, 100).mapToObj(latencies.percentiles()::get))
        .containsExactly(15.0, 15.0, 20.0, 35.0, 40.0, 50.0, 50.0);
  }

  @Test
  void failuresAndLateAnswersStayInThePercentilesAsTheTimeout() {
    IntStream.range(0, 93).forEach(each -> latencies.answered(100));
    IntStream.range(0, 5).forEach(each -> latencies.failed());
    latencies.answered(60_001);
    latencies.alreadyHeld();

    assertThat(latencies.measures())
        .containsEntry(Measure.REQUESTS, 100.0)
        .containsEntry(Measure.FAILURES, 6.0)
        .containsEntry(Measure.LOCAL_HITS, 1.0)
        .containsEntry(Measure.P50_MILLIS, 100.0)
        .containsEntry(Measure.P95_MILLIS, 60_000.0);
    assertThat(latencies.percentiles().get(0)).isZero();
  }
}
