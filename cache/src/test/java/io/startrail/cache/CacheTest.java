package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.startrail.bitswap.Block;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.Ticker;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.store.CacheDirectory;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CacheTest extends SwarmCase {
  @Test
  void runsOnDaemonThreadsThatEndOnClose() throws IOException {
    Stats stats = new Stats(seconds -> {});
    Settings observing = Settings.DEFAULTS.with(Options.MODE, "observe");
    try (CacheDirectory directory = CacheDirectory.open(folder.resolve("threaded"))) {
      Cache running =
          Cache.start(
              directory,
              cache,
              observing,
              Denylist.NONE,
              stats,
              Ticker.system(1),
              line -> {},
              () -> {});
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

  @Test
  void questionsThatAreQueuedAtTheStopAreAnswered() throws Exception {
    CompletableFuture<Void> stuck = new CompletableFuture<>();
    CompletableFuture<Void> release = new CompletableFuture<>();
    cache.authoriser =
        peer -> {
          stuck.complete(null);
          release.join();
          return new CompletableFuture<>();
        };
    try (CacheDirectory directory = CacheDirectory.open(folder.resolve("threaded"))) {
      Stats stats = new Stats(seconds -> {});
      Cache running =
          Cache.start(
              directory,
              cache,
              Settings.DEFAULTS,
              Denylist.NONE,
              stats,
              Ticker.system(1),
              l -> {},
              () -> {});
      InetAddress client = InetAddress.getLoopbackAddress();
      CompletableFuture<Read> begun =
          running.read(new Read.Request(block.cid, block.cid, block.cid, client, false));
      stuck.get(1, TimeUnit.MINUTES);
      // More than one turn of the loop takes.
      List<CompletableFuture<Block>> hostReads =
          Stream.generate(() -> running.tap().read(block.cid)).limit(1000).toList();
      CompletableFuture<Snapshot> queued = running.snapshot(1);

      running.close();
      release.complete(null);

      await().until(() -> cacheThreads().isEmpty());
      assertThat(List.of(begun, queued)).allMatch(CompletableFuture::isCompletedExceptionally);
      assertThat(hostReads).allSatisfy(read -> assertThat(read).isCompletedWithValue(null));
    }
  }
}
