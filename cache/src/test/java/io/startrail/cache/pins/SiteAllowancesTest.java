package io.startrail.cache.pins;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.pins.SiteAllowances.Need;
import java.util.List;
import org.junit.jupiter.api.Test;

class SiteAllowancesTest {
  private static final long NO_LIMIT = Long.MAX_VALUE;

  private static Need of(long size) {
    return new Need(size, 0, NO_LIMIT);
  }

  @Test
  void sitesThatFitComeFirstAndTheOthersSplitTheRest() {
    assertThat(SiteAllowances.divide(100, List.of(of(500), of(60), of(70), of(10))))
        .containsExactly(15, 60, 15, 10);
  }

  @Test
  void anUpdateGetsRoomForBothVersionsBeforeASiteThatDoesNotFit() {
    assertThat(SiteAllowances.divide(100, List.of(of(500), new Need(30, 20, NO_LIMIT))))
        .containsExactly(50, 50);
  }

  @Test
  void anyMayGrowIntoWhatIsLeftUpToItsOwnLimit() {
    assertThat(SiteAllowances.divide(100, List.of(of(10), new Need(500, 0, 20))))
        .containsExactly(80, 20);
  }
}
