package io.startrail.cache.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.site.Room.Claim;
import java.util.List;
import org.junit.jupiter.api.Test;

class RoomTest {
  private static final long NO_LIMIT = Long.MAX_VALUE;

  private static Claim of(long size) {
    return new Claim(size, 0, NO_LIMIT);
  }

  @Test
  void sitesThatFitComeFirstAndTheOthersSplitTheRest() {
    assertThat(Room.divide(100, List.of(of(500), of(60), of(70), of(10))))
        .containsExactly(15, 60, 15, 10);
  }

  @Test
  void anUpdateGetsRoomForBothVersionsBeforeASiteThatDoesNotFit() {
    assertThat(Room.divide(100, List.of(of(500), new Claim(30, 20, NO_LIMIT))))
        .containsExactly(50, 50);
  }

  @Test
  void anyMayGrowIntoWhatIsLeftUpToItsOwnLimit() {
    assertThat(Room.divide(100, List.of(of(10), new Claim(500, 0, 20)))).containsExactly(80, 20);
  }
}
