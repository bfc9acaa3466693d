package io.startrail.cache.space;

import static io.startrail.cache.settings.Options.PIN_WATERMARK;
import static io.startrail.cache.settings.Options.POLICY;
import static io.startrail.cache.settings.Options.STORAGE_MAX;
import static io.startrail.cache.space.Driver.key;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.settings.Settings;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AdaptiveSpaceTest {
  private static final int BIG = 100_000;

  private final Random random = new Random(1);

  // Without pins, so that only the policy protects a block.
  private final Driver cache =
      new Driver(
          Settings.DEFAULTS
              .with(POLICY, "adaptive")
              .with(STORAGE_MAX, "1MB")
              .with(PIN_WATERMARK, "0"));

  @Test
  void wantsWhatOnePeerAsksForWhileThereIsRoom() {
    assertThat(cache.wants(1)).isFalse();
    cache.ask(1, 1);
    assertThat(cache.wants(1)).isTrue();
  }

  @Test
  void neitherOneOffsNorPrefetchesDisplaceSteadyDemand() {
    for (int step = 0; step < 20_000; step++) {
      request(step % 10 == 0 ? 1000 + step : random.nextInt(10), BIG);
    }
    assertThat(cache.held()).allMatch(id -> id < 10).hasSize(10);
    cache.pass(60);
    assertThat(cache.prefetch(-1, BIG)).isNull();
  }

  @Test
  void prefersSmallBlocksAtEqualDemand() {
    for (int step = 0; step < 20_000; step++) {
      int id = random.nextInt(200);
      request(id, id < 100 ? BIG / 20 : BIG);
    }
    assertThat(cache.held()).filteredOn(id -> id < 100).hasSizeGreaterThan(90);
  }

  @Test
  void aFloodIsNotFetchedButACrowdWithinItIs() {
    IntStream.range(0, 20_000).forEach(id -> request(id, BIG));
    IntStream.range(20_000, 40_000).forEach(id -> request(id, BIG));
    assertThat(cache.held()).allMatch(id -> id < 20_000);
    request(-1, BIG);
    request(-1, BIG);
    assertThat(cache.held()).contains(-1);
  }

  @Test
  void onePeerRepeatingItselfEarnsNothing() {
    for (int step = 0; step < 20_000; step++) {
      request(step % 10 == 0 ? 1000 + step : random.nextInt(10), BIG);
    }
    IntStream.range(0, 100).forEach(i -> cache.space.uses.onRequest(key(-1), -1, cache.now));
    assertThat(cache.wants(-1)).isFalse();
  }

  private void request(int id, int size) {
    cache.pass(40);
    cache.ask(id, 1);
    if (cache.wants(id)) {
      cache.store(id, size);
    }
  }
}
