package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.startrail.cache.deny.Denylist;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.Ticker;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.store.CacheDirectory;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class CacheTest extends SwarmCase {
  @Test
  void runsOnDaemonThreadsThatEndOnClose() throws IOException {
    Stats stats = new Stats(seconds -> {});
    Settings observing = Settings.DEFAULTS.with(Options.MODE, "observe");
    try (CacheDirectory directory = CacheDirectory.open(folder.resolve("threaded"))) {
      Cache running =
          Cache.start(
              directory, cache, observing, Denylist.NONE, stats, Ticker.system(1), line -> {});
      running.tap().onGetProviders(first.id, block.key().toBytes());
      running.tap().onGetProviders(second.id, block.key().toBytes());
      await().until(() -> stats.get(Event.SKIPPED_OBSERVING) + stats.get(Gauge.CACHE_LOADED) == 2);
      assertThat(cacheThreads()).isNotEmpty().allMatch(Thread::isDaemon);

      running.close();

      await().until(() -> cacheThreads().isEmpty());
      assertThat(running.tap().listening()).isFalse();
      assertThat(running.snapshot(1)).isCompletedExceptionally();
      assertThat(directory.path().resolve("audit.log")).content().contains("would_cache");
    }
  }

  private static List<Thread> cacheThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("startrail-"))
        .toList();
  }
}
