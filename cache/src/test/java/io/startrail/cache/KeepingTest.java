package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Presence;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.settings.Options;
import io.startrail.cache.store.Purged;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeepingTest extends SwarmCase {
  @Test
  void cooledBlocksMakeWayUnderTheCap() throws IOException {
    cache.set(Options.STORAGE_MAX, "100kB");
    List<Content> blocks = Content.leaves(19, 10_000);
    fillWith(blocks.subList(0, 10));
    assertThat(cache.stats.get(Gauge.PINNED_BYTES)).isEqualTo(90_000);
    network.run(31);
    assertThat(cache.stats.get(Gauge.PINNED_BYTES)).isZero();
    fillWith(blocks.subList(10, 19));
    assertThat(cache.bytesOnDisk()).isEqualTo(100_000);
    assertThat(cache.stats.get(Event.EVICTED_FOR_ROOM)).isEqualTo(9);
  }

  @Test
  void loweringTheCapShrinksTheCache() throws IOException {
    fillWith(Content.leaves(10, 10_000));
    cache.set(Options.STORAGE_MAX, "35kB");
    network.run(1);
    assertThat(cache.bytesOnDisk()).isEqualTo(30_000);
  }

  @Test
  void aRestartKeepsServesAndProvidesTheCache() {
    fillWith(List.of(block));
    cache.restart();
    first.want(block);
    network.run(6);
    assertThat(first.received()).containsExactly(block.cid);
    assertThat(cache.gate.provides(block.key().toBytes())).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 9_999, 10_000, 3_000_000})
  void aDamagedFileIsDroppedAndNeverServed(int length) throws IOException {
    fillWith(List.of(block));
    byte[] damaged = Arrays.copyOf(block.data, length);
    if (length == block.data.length) {
      damaged[77] ^= 4;
    }
    Files.write(cache.fileOf(block), damaged);
    cache.restart();
    first.want(block);
    network.run(1);
    assertThat(first.received()).isEmpty();
    assertThat(first.presences()).containsExactly(new Presence(block.cid, false));
    assertThat(cache.fileOf(block)).doesNotExist();

    second.want(block);
    network.run(1);
    assertThat(first.received()).containsExactly(block.cid);
  }

  @Test
  void theFreeDiskFloorPausesCachingUntilItClears() {
    cache.set(Options.MIN_FREE_DISK, "1PB");
    origin.holding(block);
    crowdWants(block);
    network.run(3);
    crowdWants(block);
    network.run(1);
    assertThat(origin.blocksAskedFor()).hasSize(1);
    assertThat(cache.stats.get(Gauge.DISK_PAUSED)).isOne();

    cache.set(Options.MIN_FREE_DISK, "0");
    network.run(3);
    fillWith(List.of(block));
    assertThat(cache.log)
        .containsExactly(
            "caching is paused: "
                + cache.repo.resolve("startrail/blocks")
                + ": free disk is down to Limits.MinFreeDisk",
            "caching has resumed");
  }

  @Test
  void aDeniedBlockIsPurgedAndNeverComesBack() throws IOException {
    fillWith(List.of(block));
    cache.deny(block);
    crowdWants(block);
    network.run(2);
    assertThat(cache.fileOf(block)).doesNotExist();
    assertThat(first.received()).isEmpty();
    assertThat(origin.blocksAskedFor()).hasSize(1);
    assertThat(cache.gate.provides(block.key().toBytes())).isFalse();
  }

  @Test
  void denyingABlockEndsItsFetch() throws IOException {
    origin.holding(block).blockDelay = Duration.ofSeconds(1);
    crowdWants(block);
    network.run(0.5);
    cache.deny(block);
    network.run(2);
    assertThat(cache.stats.get(Event.FETCH_CANCELLED)).isOne();
    assertThat(cache.caches(block)).isFalse();
  }

  @Test
  void observingReportsOnceAndSendsNothing() {
    cache.set(Options.MODE, "observe");
    origin.holding(block);
    crowdWants(block);
    crowdWants(block);
    network.run(2);
    assertThat(origin.messages).isEmpty();
    assertThat(cache.decisions())
        .extracting(Decision::action)
        .containsExactly(Decision.Action.WOULD_CACHE);

    cache.set(Options.MODE, "cache");
    fillWith(List.of(block));
    cache.set(Options.MODE, "observe");
    first.want(block);
    network.run(1);
    assertThat(first.received()).isEmpty();
    assertThat(cache.fileOf(block)).exists();
  }

  @Test
  void aHostWithoutBitswapOnlyObserves() {
    cache.speaksBitswap = false;
    cache.restart();
    crowdLooksUp(block);
    network.run(1);
    assertThat(cache.stats.get(Event.SKIPPED_OBSERVING)).isOne();
    assertThat(origin.messages).isEmpty();
  }

  @Test
  void aPurgeIsAuditedWithItsReason() throws IOException {
    fillWith(List.of(block));
    CompletableFuture<Purged> purged = new CompletableFuture<>();
    cache.parts.purge(block.key(), false, true, purged);
    network.run(2);
    assertThat(purged).isCompletedWithValue(new Purged(1, block.data.length));
    List<String> lines = Files.readAllLines(cache.repo.resolve("startrail/audit.log"));
    assertThat(lines).hasSize(2).allMatch(line -> line.contains("\"cid\":\"" + block.cid + "\""));
    assertThat(lines.get(0)).contains("\"action\":\"cached\"", "demand of 2");
    assertThat(lines.get(1)).contains("\"action\":\"purged\"", "the operator asked");
  }

  @Test
  void theAuditLogKeepsItsNewestLinesWithinItsLimit() throws IOException {
    cache.set(Options.AUDIT_LOG_MAX, "4kB");
    List<Content> blocks = Content.leaves(60, 10);
    fillWith(blocks);
    fillWith(List.of(block));
    Path log = cache.repo.resolve("startrail/audit.log");
    assertThat(Files.size(log) + Files.size(log.resolveSibling("audit.log.1")))
        .isBetween(2000L, 4000L);
    assertThat(Files.readString(log)).contains(block.cid.toString());
  }
}
