package io.startrail.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DurationsTest {
  @ParameterizedTest
  @CsvSource({"1m30s, PT90S", "1H 30 m, PT90M", ".5s, PT0.5S", "1500us, PT0.0015S", "0ms, PT0S"})
  void partsAddUp(String text, Duration expected) {
    assertThat(Durations.parse(text)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "5", "s", "-1s", "1d", "1s5", "9999999h"})
  void anythingElseIsRefused(String text) {
    assertThat(Durations.parse(text)).isNull();
  }
}
