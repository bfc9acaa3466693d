package io.startrail.common;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class BackoffTest {
  private final Backoff backoff = new Backoff(Duration.ofMinutes(1));

  private long nextSeconds() {
    return Duration.ofNanos(backoff.fail()).toSeconds();
  }

  @Test
  void theWaitDoublesUpToItsLimitAndStaysThere() {
    assertThat(LongStream.generate(this::nextSeconds).limit(6))
        .containsExactly(2L, 4L, 8L, 16L, 32L, 60L);
    assertThat(LongStream.generate(this::nextSeconds).limit(100)).containsOnly(60L);
    assertThat(backoff.failures()).isEqualTo(106);
  }

  @Test
  void aResetBeginsAgain() {
    backoff.fail();
    backoff.fail();
    backoff.reset();

    assertThat(backoff.failures()).isZero();
    assertThat(nextSeconds()).isEqualTo(2);
  }

  @Test
  void theLimitHoldsForTheFirstWaitToo() {
    assertThat(new Backoff(Duration.ofNanos(5)).fail()).isEqualTo(5);
  }
}
