package io.startrail.cache.demand;

import static io.startrail.cache.space.Driver.key;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class DemandWindowTest {
  private final DemandWindow window = new DemandWindow(Settings.DEFAULTS, 1);

  @Test
  void aBlockIsPopularFromItsSecondPeerUntilTheirRequestsLeaveTheWindow() {
    window.count(key(1), 7, false, 0);
    window.count(key(1), 7, false, 0);
    assertThat(window.isPopular(key(1), 0)).isFalse();
    assertThat(window.count(key(1), 8, false, 0)).isEqualTo(2);
    assertThat(window.isPopular(key(1), 0)).isTrue();
    assertThat(window.demand(key(2), 0)).isZero();
    assertThat(window.isPopular(key(1), TimeUnit.SECONDS.toNanos(30))).isFalse();
  }

  @Test
  void aReloadSaysWhetherThePolicyWasReplacedAndOnlyANewShapeLosesCounts() {
    window.count(key(1), 7, false, 0);
    assertThat(window.reconfigure(Settings.DEFAULTS.with(Options.STORAGE_MAX, "1MB"))).isFalse();
    assertThat(window.reconfigure(Settings.DEFAULTS.with(Options.THRESHOLD, "1"))).isTrue();
    assertThat(window.isPopular(key(1), 0)).isTrue();
    assertThat(window.reconfigure(Settings.DEFAULTS.with(Options.HOP, "5s"))).isTrue();
    assertThat(window.demand(key(1), 0)).isZero();
  }
}
