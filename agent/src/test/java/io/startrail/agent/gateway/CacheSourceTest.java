package io.startrail.agent.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.startrail.agent.FakeHost;
import io.startrail.cache.Cache;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.Ticker;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.gateway.ContentSource.Site;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CacheSourceTest {
  @Test
  void aConfiguredSiteThatTheCacheHasNotTakenUpIsUnresolvedUnlessItObserves(@TempDir Path repo)
      throws IOException {
    Settings configured = Settings.DEFAULTS.with(Options.SITES, "[\"site.test\"]");
    try (CacheDirectory directory = CacheDirectory.open(repo);
        Cache cache =
            Cache.start(
                directory,
                new FakeHost(true),
                Settings.DEFAULTS,
                Denylist.NONE,
                new Stats(seconds -> {}),
                Ticker.system(1),
                line -> {},
                () -> {})) {
      CacheSource source = new CacheSource(() -> cache, () -> configured);

      assertThat(source.site("site.test")).isEqualTo(new Site(null, "", Duration.ZERO));
      assertThat(source.site("other.test")).isNull();
      assertThat(source.site("no name")).isNull();

      cache.reconfigure(Settings.DEFAULTS.with(Options.MODE, "observe"));
      await()
          .untilAsserted(
              () -> assertThatThrownBy(() -> source.site("site.test")).hasMessage("OBSERVING"));
    }
  }
}
