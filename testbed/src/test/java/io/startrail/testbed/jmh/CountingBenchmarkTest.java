package io.startrail.testbed.jmh;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CountingBenchmarkTest {
  @ParameterizedTest
  @ValueSource(strings = {"peers", "requests"})
  void bothSidesDoTheSameJob(String count) {
    CountingBenchmark window = prepared(count);
    CountingBenchmark baseline = prepared(count);
    for (int event = 0; event < 150_000; event++) {
      assertEquals(baseline.concurrentHashMapPerSample(), window.hoppingWindow());
    }
  }

  private static CountingBenchmark prepared(String count) {
    CountingBenchmark benchmark = new CountingBenchmark();
    benchmark.count = count;
    benchmark.setUp();
    return benchmark;
  }
}
