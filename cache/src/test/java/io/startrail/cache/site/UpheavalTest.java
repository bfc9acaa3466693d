package io.startrail.cache.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.report.SiteReport.State;
import io.startrail.cache.settings.Options;
import io.startrail.cache.site.Publisher.Dag;
import io.startrail.cache.store.UploadGuard;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever has happened, once things calm down the newest version is held, and nothing else. */
class UpheavalTest extends World {
  private static final List<String> SIZES = List.of("200kB", "600kB", "3MB");

  private final List<Dag> entries = new ArrayList<>();
  private Random random;
  private Dag newest;
  private long sequence;

  static LongStream seeds() {
    return LongStream.range(0, Long.getLong("seeds", 4));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theNewestVersionIsHeldInTheEnd(long seed) throws IOException {
    random = new Random(seed);
    for (int i = 0; i < 16; i++) {
      entries.add(anyEntry());
    }
    publishAChange();
    String site = "{\"Root\": \"%s\", \"Refresh\": \"2s\"}".formatted(publisher.name);
    List<SiteCache> group = new ArrayList<>();
    for (int i = random.nextInt(3); i >= 0; i--) {
      group.add(cache("cache " + i, SIZES.get(random.nextInt(SIZES.size())), site));
    }
    for (int event = 0; event < 25; event++) {
      upset(group.get(random.nextInt(group.size())), site);
      run(random.nextInt(6));
    }

    publisher.online = true;
    lookupsFail = false;
    for (SiteCache cache : group) {
      cache.set(Options.MODE, "cache");
      cache.set(Options.STORAGE_MAX, group.size() == 3 ? "600kB" : "3MB");
    }
    run(400);
    assertThat(newest.keys()).allMatch(key -> group.stream().anyMatch(cache -> cache.pins(key)));
    for (SiteCache cache : group) {
      assertThat(cache.report().root()).isEqualTo(newest.cid());
      assertThat(cache.report().state()).isIn(State.WHOLE, State.PARTIAL);
      assertThat(cache.report().problems()).isEmpty();
      assertThat(cache.sitePinnedBytes())
          .isLessThanOrEqualTo(cache.space.pins.watermark().bytes())
          .isEqualTo(
              newest.keys().stream()
                  .filter(cache::pins)
                  .mapToLong(
                      key ->
                          cache.space.index.footprint().ofBlock(publisher.blocks.get(key).length))
                  .sum());
      cache.fetched.clear();
    }
    run(60);
    assertThat(group).allMatch(cache -> cache.fetched.isEmpty());
  }

  private void upset(SiteCache cache, String site) throws IOException {
    switch (random.nextInt(10)) {
      case 0, 1 -> publishAChange();
      case 2 -> cache.restart();
      case 3 -> publisher.online = !publisher.online;
      case 4 -> lookupsFail = !lookupsFail;
      case 5 -> cache.set(Options.STORAGE_MAX, SIZES.get(random.nextInt(SIZES.size())));
      case 6 ->
          cache.store.purge(
              anyBlock().key(),
              false,
              new UploadGuard(any -> false, true),
              new CompletableFuture<>());
      case 7 -> cache.demand((random.nextBoolean() ? anyBlock() : publisher.raw(50_000)).cid());
      case 8 -> cache.set(Options.MODE, random.nextBoolean() ? "observe" : "cache");
      default -> {
        cache.set(Options.SITES, "[]");
        run(1);
        cache.set(Options.SITES, SiteCache.listOf(site));
      }
    }
  }

  private void publishAChange() throws IOException {
    for (int changes = 1 + random.nextInt(8); changes > 0; changes--) {
      entries.set(random.nextInt(entries.size()), anyEntry());
    }
    newest = publisher.directory(List.copyOf(entries));
    publish(newest.path(), ++sequence);
  }

  private Dag anyEntry() {
    return switch (random.nextInt(3)) {
      case 0 -> publisher.raw(40_000);
      case 1 -> publisher.file(2, 20_000);
      default -> publisher.directory(List.of(publisher.v0File(20_000), publisher.v0File(20_000)));
    };
  }

  private Dag anyBlock() {
    Dag block = newest;
    while (!block.children().isEmpty() && random.nextInt(4) > 0) {
      block = block.children().get(random.nextInt(block.children().size()));
    }
    return block;
  }
}
