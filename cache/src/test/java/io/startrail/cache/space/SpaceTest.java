package io.startrail.cache.space;

import static io.startrail.cache.settings.Options.BLOCKS_MAX;
import static io.startrail.cache.settings.Options.COUNT;
import static io.startrail.cache.settings.Options.HOP;
import static io.startrail.cache.settings.Options.PIN_WATERMARK;
import static io.startrail.cache.settings.Options.POLICY;
import static io.startrail.cache.settings.Options.SHARE;
import static io.startrail.cache.settings.Options.STORAGE_MAX;
import static io.startrail.cache.settings.Options.THRESHOLD;
import static io.startrail.cache.space.Driver.key;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.settings.Settings;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SpaceTest {
  private static final Settings SMALL = Settings.DEFAULTS.with(STORAGE_MAX, "1000");

  private final Driver cache = new Driver(SMALL);
  private final Space space = cache.space;

  @Test
  void wantsABlockAtTheSecondPeerUntilItIsHeld() {
    space.uses.onRequest(key(1), 7, 0);
    space.uses.onRequest(key(1), 7, 0);
    assertThat(cache.wants(1)).isFalse();
    assertThat(space.uses.onRequest(key(1), 8, 0)).isEqualTo(2);
    assertThat(cache.wants(1)).isTrue();
    cache.store(1, 100);
    assertThat(cache.wants(1)).isFalse();
    assertThat(cache.store(1, 100)).isNull();
  }

  @Test
  void countsRepeatsIfAskedTo() {
    space.reconfigure(SMALL.with(COUNT, "requests"), 0);
    space.uses.onRequest(key(1), 7, 0);
    assertThat(space.uses.onRequest(key(1), 7, 0)).isEqualTo(2);
  }

  @Test
  void shareNeedsBothItsFractionAndTheThreshold() {
    space.reconfigure(SMALL.with(POLICY, "share").with(SHARE, "0.1"), 0);
    cache.ask(1, 1);
    assertThat(cache.wants(1)).isFalse();
    cache.ask(1, 1);
    cache.ask(2, 18);
    assertThat(cache.wants(1)).isTrue();
    cache.ask(3, 1);
    assertThat(cache.wants(1)).isFalse();
    assertThat(cache.wants(2)).isTrue();
  }

  @Test
  void pinsStopAtTheWatermarkAndLapseWithDemand() {
    IntStream.range(0, 10).forEach(id -> cache.storePopular(id, 100));
    assertThat(space.pins.bytes()).isEqualTo(space.pins.watermark().bytes()).isEqualTo(900);
    assertThat(cache.storePopular(10, 100)).containsExactly(9);
    assertThat(cache.storePopular(11, 101)).isNull();
    cache.pass(20);
    cache.ask(0, 2);
    cache.pass(10);
    assertThat(space.pins.blocks()).isOne();
    assertThat(cache.storePopular(11, 250)).containsExactly(1, 2, 3);
  }

  @Test
  void wantsNothingWhenPinsFillTheCap() {
    space.reconfigure(SMALL.with(PIN_WATERMARK, "100"), 0);
    cache.storePopular(1, 1000);
    cache.ask(2, 5);
    assertThat(cache.wants(2)).isFalse();
    cache.pass(30);
    cache.ask(2, 2);
    assertThat(cache.wants(2)).isTrue();
  }

  @Test
  void theBlockLimitHasItsOwnWatermark() {
    space.reconfigure(SMALL.with(BLOCKS_MAX, "10"), 0);
    IntStream.range(0, 20).forEach(id -> assertThat(cache.storePopular(id, 1)).isNotNull());
    assertThat(space.index.usage().blocks()).isEqualTo(10);
    assertThat(space.pins.blocks()).isEqualTo(9);
  }

  @Test
  void evictsRestoredBlocksThenTheLeastRecentlyUsed() {
    cache.store(1, 250);
    cache.store(2, 250);
    cache.store(3, 250);
    space.index.restore(key(4), 250);
    space.uses.onServed(space.index.get(key(2)));
    cache.ask(1, 1);

    assertThat(cache.storePopular(6, 1000)).containsExactly(4, 3, 2, 1);
  }

  @Test
  void aPrefetchNeverDisplacesAPopularBlock() {
    cache.storePopular(1, 1000);
    assertThat(space.pins.blocks()).isZero();
    assertThat(cache.prefetch(2, 1)).isNull();
  }

  @Test
  void aBlockBeingWrittenIsNotEvicted() {
    space.allocator.reserve(key(1), key(1), 500, false, 0);
    cache.store(2, 500);
    assertThat(cache.storePopular(3, 600)).isNull();
    assertThat(cache.storePopular(3, 500)).containsExactly(2);
  }

  @Test
  void aLowerCapUnpinsAndShrinksInSteps() {
    IntStream.range(0, 9).forEach(id -> cache.storePopular(id, 100));
    space.reconfigure(SMALL.with(STORAGE_MAX, "300"), 0);
    assertThat(space.pins.bytes()).isEqualTo(200);
    assertThat(cache.storePopular(9, 100)).isNull();
    assertThat(space.allocator.shrink(4, 0)).hasSize(4);
    assertThat(space.allocator.shrink(4, 0)).hasSize(2);
    assertThat(cache.held()).containsExactlyInAnyOrder(6, 7, 8);
  }

  @Test
  void countsAndOrderSurviveANewPolicyButCountsNotANewShape() {
    IntStream.range(0, 4).forEach(id -> cache.store(id, 250));
    cache.ask(9, 3);
    space.reconfigure(SMALL.with(THRESHOLD, "3"), 0);
    cache.ask(0, 1);
    assertThat(space.window.demand(key(9), 0)).isEqualTo(3);
    assertThat(cache.store(9, 1000)).containsExactly(1, 2, 3, 0);
    space.reconfigure(SMALL.with(HOP, "5s"), 0);
    assertThat(space.window.demand(key(9), 0)).isZero();
  }

  @Test
  void listsTheHottestByDemandThenByUse() {
    IntStream.range(0, 5).forEach(id -> cache.store(id, 1));
    cache.ask(3, 2);
    cache.ask(1, 1);
    space.uses.onServed(space.index.get(key(4)));
    assertThat(space.inventory.hottestBlocks(3, 0)).map(Driver::id).containsExactly(3, 1, 4);
    assertThat(space.inventory.hottestBlocks(0, 0)).isEmpty();
    cache.ask(0, 3);
    assertThat(space.inventory.hottestBlocks(1, 0)).map(Driver::id).containsExactly(0);
  }

  @Test
  void readingOrIteratingOverARemovedBlockIsHarmless() {
    cache.store(1, 100);
    cache.store(2, 100);
    Iterator<HeldBlock> blocks = space.index.iterator();
    HeldBlock removed = space.index.remove(blocks.next().key());
    space.uses.onServed(removed);
    assertThat(blocks.next()).isNotSameAs(removed);
    assertThat(space.index.usage().contentBytes()).isEqualTo(100);
  }

  @Test
  void manyPinsCoolOverSeveralCalls() {
    space.reconfigure(Settings.DEFAULTS, 0);
    IntStream.range(0, 40_000).forEach(id -> cache.storePopular(id, 1));
    cache.pass(30);
    assertThat(space.pins.blocks()).isBetween(1, 39_999);
    cache.pass(0);
    cache.pass(0);
    assertThat(space.pins.blocks()).isZero();
  }
}
