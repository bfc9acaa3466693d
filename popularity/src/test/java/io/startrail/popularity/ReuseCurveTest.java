package io.startrail.popularity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class ReuseCurveTest {
  private static final long LATER = 1000;

  @Test
  void learnsTheChanceAndTheWait() {
    ReuseCurve curve = new ReuseCurve();
    for (int i = 0; i < 4000; i++) {
      curve.requested(0);
      if (i % 4 == 0) {
        curve.returned(100, 0);
      }
    }
    assertThat(curve.gain(0, 0, LATER)).isCloseTo(0.25, within(0.01));
    assertThat(curve.gain(0, 0.001, LATER)).isCloseTo(0.25 - 0.12, within(0.02));
    assertThat(curve.gain(0, 0.01, LATER)).isZero();
    assertThat(curve.hitDensity(0, LATER)).isCloseTo(0.25 / 120, within(0.0002));
    assertThat(curve.hitDensity(90, LATER)).isGreaterThan(curve.hitDensity(0, LATER));
    assertThat(curve.hitDensity(200, LATER)).isLessThan(1e-6);
  }

  @Test
  void staysAProbabilityWhenReturnsOutnumberRequests() {
    ReuseCurve curve = new ReuseCurve();
    for (long age = 1; age > 0; age *= 2) {
      curve.returned(age, 0);
      curve.returned(age, 0);
    }
    assertThat(curve.gain(0, 0, LATER)).isBetween(0.9, 1.0001);
    assertThat(curve.hitDensity(1L << 50, LATER)).isFinite();
  }
}
