package io.startrail.cache.space;

import static io.startrail.cache.space.Driver.key;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.index.Ancestry;
import io.startrail.cache.index.CatalogueEntry;
import io.startrail.cache.pins.PinReason;
import io.startrail.cache.pins.SitePin;
import io.startrail.cache.pins.SitePins;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FilesInSpaceTest {
  private static final Settings TEN_BLOCKS = Settings.DEFAULTS.with(Options.STORAGE_MAX, "1000");

  private final Driver cache = new Driver(TEN_BLOCKS);
  private final Space space = cache.space;

  @Test
  void demandForARootPinsWhatLiesBelowItUntilItCools() {
    cache.file(10, 4);
    cache.ask(10, 2);
    cache.pass(1);
    assertThat(space.pins.blocks()).isEqualTo(5);

    cache.pass(30);
    assertThat(space.pins.blocks()).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 13})
  void aRequestForAnyBlockKeepsTheWholeFile(int asked) {
    cache.file(10, 4);
    cache.file(20, 4);
    cache.ask(asked, 1);

    assertThat(cache.file(30, 4)).containsExactlyInAnyOrder(20, 21, 22, 23, 24);
  }

  @ParameterizedTest
  @ValueSource(strings = {"window", "adaptive"})
  void aRootGoesWithItsFirstLeafAndTheRestFollow(String policy) {
    space.reconfigure(TEN_BLOCKS.with(Options.POLICY, policy), 0);
    cache.file(10, 4);
    cache.file(20, 4);

    List<Integer> evicted = new ArrayList<>(cache.storePopular(1, 100));
    int root = evicted.get(0) / 10 * 10;
    assertThat(evicted).contains(root);
    evicted.addAll(cache.storePopular(2, 400));
    assertThat(evicted).hasSize(5).allMatch(id -> id / 10 * 10 == root);
  }

  @Test
  void aFileBeingCompletedKeepsItsEarlierBlocksUnlessAReaderWaits() {
    cache.file(10, 9);
    cache.pass(3600);

    assertThat(cache.below(10, 10, 20, "", 100, true)).isNull();
    for (int leaf = 20; leaf < 40; leaf++) {
      assertThat(cache.below(10, 10, leaf, "", 100, false)).hasSize(1).doesNotContain(10);
    }
  }

  @Test
  void aSharedBlockStaysWithItsWarmerFile() {
    cache.file(10, 4);
    cache.file(20, 4);
    cache.below(20, 20, 12, "", 100, true);

    assertThat(cache.storePopular(1, 400)).containsExactlyInAnyOrder(10, 11, 13, 14);
  }

  @Test
  void theFilesOfADirectoryAreReportedAndEvictedOneByOne() {
    cache.below(1, -1, 1, "", 100, false);
    cache.below(1, 1, 2, "img", 100, true);
    for (int file : List.of(10, 20)) {
      cache.below(1, 2, file, file + ".png", 100, true);
      cache.below(1, file, file + 1, "", 100, true);
    }
    for (int peer : List.of(1, 2, 1)) {
      space.uses.onServed(
          space.index.get(key(11)),
          new PeerId(key(peer)),
          null,
          space.index.get(key(11)).size(),
          0);
    }

    Cid directory = Cid.v1(Cid.DAG_PB, key(1));
    CachedFile png =
        new CachedFile(
            Cid.v1(Cid.DAG_PB, key(10)),
            "/ipfs/" + directory + "/img/10.png",
            200,
            200,
            2,
            0,
            false,
            2,
            0,
            300);
    assertThat(space.inventory.fileOf(key(11), 0)).isEqualTo(png);
    assertThat(space.inventory.hottestFiles(2, 0))
        .extracting(CachedFile::root)
        .containsExactlyInAnyOrder(directory, png.root());
    assertThat(cache.storePopular(30, 600)).containsExactlyInAnyOrder(20, 21);
  }

  @Test
  void aBlockOfManyVersionsForgetsThoseThatHaveGone() {
    for (int version = 10; version < 100; version++) {
      cache.below(version, -1, version, "", 100, false);
      cache.below(version, version, 1, "logo.png", 100, true);
      space.index.remove(key(version - 1));
    }

    assertThat(space.index.get(key(1)).catalogueEntries())
        .extracting(CatalogueEntry::parent)
        .containsExactly(key(98), key(99));
    assertThat(space.inventory.fileOf(key(97), 0)).isNull();
  }

  @Test
  void aBlockWithARootAndNoKnownParentGoesWithThatRoot() {
    cache.below(10, -1, 11, "", 100, false);
    Ancestry ancestry = new Ancestry(space.index, (root, path) -> root.equals(key(10)), Set.of());

    assertThat(ancestry.isUnwanted(key(11))).isTrue();
    assertThat(ancestry.isUnwanted(Driver.placement(10, -1, 12, ""))).isTrue();
    assertThat(ancestry.isUnwanted(Driver.placement(20, -1, 12, ""))).isFalse();
  }

  @Test
  void aSiteEvictsStrangersAndNoStrangerEvictsASite() {
    IntStream.range(0, 10).forEach(id -> cache.storePopular(id, 100));
    SitePins site = SitePins.open(space.pins, Set.of(key(20), key(21))::contains, () -> {});
    site.allow(1000);

    assertThat(cache.prefetch(20, 900)).hasSize(9);
    assertThat(site.put(space.index.get(key(20)), data(900))).isTrue();
    cache.pass(60);
    assertThat(cache.storePopular(30, 101)).isNull();
    assertThat(cache.prefetch(21, 100)).hasSize(1);
    assertThat(site.put(space.index.get(key(21)), data(100))).as("above the watermark").isFalse();
    site.unpinUnless(key -> false);
    assertThat(cache.storePopular(30, 1000)).containsExactlyInAnyOrder(20, 21);
  }

  private static SitePin data(int size) {
    return new SitePin(SitePin.Role.DATA, size, true, SitePin.Listing.CONTENT);
  }

  @Test
  void restoredBlocksWaitForSitesToPinTheirs() {
    space.pins.awaitOwners(PinReason.SITE, true);
    IntStream.range(0, 11).forEach(id -> space.index.restore(key(id), 100));
    assertThat(space.allocator.shrink(9, 0)).isEmpty();
    space.index.remove(key(10));
    assertThat(cache.storePopular(20, 100)).isNull();

    space.pins.awaitOwners(PinReason.SITE, false);
    assertThat(cache.storePopular(20, 100)).hasSize(1);
  }

  @Test
  void theIndexAndTheCatalogueKeepToTheirMemory() {
    space.reconfigure(Settings.DEFAULTS.with(Options.MEMORY, "4MiB"), 0);
    for (int id = 0; id < 10_000; id++) {
      cache.below(id, -1, id, "", 1, false);
    }

    assertThat(space.index.usage().blocks()).isBetween(3000, 4000);
    assertThat(space.index.catalogue().entries()).isBetween(1000, 2000);
  }
}
