package io.startrail.agent.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CounterHistoryTest {
  @ParameterizedTest
  @CsvSource({"5m, PT5M", "1h, PT1H", "24h, PT24H"})
  void afterTwoDaysOfLateTicksARingCoversItsSpanAndNoMore(String span, Duration covered) {
    Stats stats = new Stats(seconds -> {});
    AtomicLong clock = new AtomicLong(-5);
    CounterHistory history = new CounterHistory(stats, clock::get);
    while (history.uptime().toDays() < 2) {
      clock.addAndGet(Duration.ofMillis(1100).toNanos());
      stats.count(Event.DHT_REQUEST);
      stats.count(Event.BITSWAP_REQUEST);
      history.sample();
    }

    List<CounterHistory.Sample> samples = history.samples(span);
    CounterHistory.Sample last = samples.get(samples.size() - 1);
    assertThat(samples).hasSizeLessThan(150);
    assertThat(last.time() - samples.get(0).time())
        .isCloseTo(covered.toMillis(), Percentage.withPercentage(1));
    assertThat(last.requests()).isEqualTo(2 * last.time() / 1100);
  }
}
