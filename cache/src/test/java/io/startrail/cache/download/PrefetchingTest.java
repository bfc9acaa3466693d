package io.startrail.cache.download;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.Content;
import io.startrail.cache.Reader;
import io.startrail.cache.SwarmCase;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.settings.Options;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class PrefetchingTest extends SwarmCase {
  private static final int MIB = 1 << 20;

  private void publish(Content root, List<Content> below) {
    origin.holding(root).holding(below);
    crowdLooksUp(root);
    network.run(10);
    assertThat(cache.caches(root)).isTrue();
  }

  @Test
  void aLookupOfTheRootCachesTheFileInReadingOrder() {
    List<Content> leaves = Content.leaves(32, 100_000);
    Content root = Content.file(leaves);
    publish(root, leaves);

    List<Cid> asked = origin.blocksAskedFor().subList(1, 33);
    List<Cid> reading = leaves.stream().map(leaf -> leaf.cid).toList();
    assertThat(asked).isEqualTo(reading);
    assertThat(cache.provided).containsExactly(root.key());
  }

  @Test
  void aReaderThatAsksAheadIsNotSentElsewhere() {
    List<Content> leaves = Content.leaves(32, 100_000);
    Content root = Content.file(leaves);
    origin.holding(root).holding(leaves).blockDelay = Duration.ofSeconds(1);
    crowdLooksUp(root);
    network.run(1.2);
    leaves.forEach(first::want);
    network.run(6);
    assertThat(first.presences()).allMatch(Presence::have);
    assertThat(first.received()).hasSize(32);
  }

  @Test
  void theFirstLeavesAreAskedForWithoutARoundOfWantHaves() {
    Content root = Content.file(List.of(block));
    publish(root, List.of(block));
    assertThat(origin.wantsHeard())
        .filteredOn(want -> want.cid().equals(block.cid))
        .extracting(Want::type)
        .containsExactly(Want.Type.BLOCK);
  }

  @Test
  void aRootsHolderThatLacksTheLeavesIsPassedOver() {
    neighbour("other").holding(block);
    publish(Content.file(List.of(block)), List.of());
    assertThat(cache.caches(block)).isTrue();
  }

  @Test
  void followsDagCborAndSkipsDeniedChildren() throws IOException {
    List<Content> leaves = Content.leaves(3, 2000);
    cache.deny(leaves.get(1));
    publish(Content.dagCbor(leaves), leaves);
    assertThat(leaves).map(cache::caches).containsExactly(true, false, true);
    assertThat(origin.wantsHeard()).noneMatch(want -> want.key().equals(leaves.get(1).key()));
  }

  @Test
  void takesOnlyTheBeginningOfAFileThatIsTooLargeToComplete() {
    cache.set(Options.PREFETCH_BYTES, "17MiB");
    List<Content> leaves = Content.leaves(18, MIB);
    publish(Content.file(leaves), leaves);
    assertThat(leaves).filteredOn(cache::caches).isEqualTo(leaves.subList(0, 16));
  }

  @Test
  void lyingSizesDoNotStretchTheBudget() {
    cache.set(Options.PREFETCH_BYTES, "5MB");
    List<Content> leaves = Content.leaves(12, MIB);
    publish(Content.dagPb(leaves, "", child -> 1), leaves);
    assertThat(cache.stats.get(Event.PREFETCHED_BYTES)).isEqualTo(4 * MIB);
    // Eight were on their way when the fifth broke the budget, and each block made way for one
    // more.
    assertThat(origin.blocksAskedFor()).hasSizeLessThanOrEqualTo(1 + 8 + 4);
  }

  @Test
  void aWideNodeStopsAtTheFanOut() {
    cache.set(Options.PREFETCH_FAN_OUT, "50");
    List<Content> leaves = Content.leaves(20_000, 8);
    publish(Content.file(leaves), leaves);
    assertThat(cache.stats.get(Gauge.CACHE_BLOCKS)).isEqualTo(1 + 50);
  }

  @Test
  void tinyBlocksAreChargedALeastCost() {
    cache.set(Options.PREFETCH_BYTES, "160KiB");
    List<Content> leaves = Content.leaves(500, 8);
    publish(Content.file(leaves), leaves);
    assertThat(cache.stats.get(Gauge.CACHE_BLOCKS)).isEqualTo(1 + 40);
  }

  @Test
  void aDeepChainOfRepeatedLinksStopsAtTheDepth() {
    List<Content> chain = new ArrayList<>(List.of(block));
    for (int level = 0; level < 100; level++) {
      chain.add(Content.file(Collections.nCopies(100, chain.get(level))));
    }
    publish(chain.get(100), chain);
    assertThat(origin.blocksAskedFor()).hasSize(1 + 8);
  }

  @Test
  void givesUpOnLinksThatLeadNowhere() {
    publish(Content.file(Content.leaves(500, 8)), List.of());
    network.run(60);
    assertThat(cache.stats.get(Event.FETCH_NOT_FOUND)).isBetween(8L, 40L);
  }

  @Test
  void aDirectoryBringsItsSmallFilesFirst() {
    cache.set(Options.PREFETCH_BYTES, "100kB");
    List<Content> small = Content.leaves(4, 5000);
    List<Content> entries = new ArrayList<>(List.of(Content.raw(5, MIB), Content.raw(6, MIB)));
    entries.addAll(small);
    publish(Content.dagPb(entries, "name", child -> child.data.length), entries);
    assertThat(entries.stream().filter(cache::caches)).containsExactlyElementsOf(small);
  }

  @Test
  void switchingItOffEndsItsFetches() {
    List<Content> leaves = Content.leaves(32, 10_000);
    Content root = Content.file(leaves);
    origin.holding(root).holding(leaves).blockDelay = Duration.ofSeconds(1);
    crowdLooksUp(root);
    network.run(1.5);
    cache.set(Options.PREFETCH, "false");
    network.run(3);
    assertThat(leaves).noneMatch(cache::caches);
    assertThat(cache.stats.get(Gauge.ACTIVE_FETCHES)).isZero();
  }

  @Test
  void doesNotAskForTheEmptyBlockWhichKuboNeverSends() {
    publish(
        Content.dagPb(List.of(Content.raw(0, 0), block), "name", child -> child.data.length),
        List.of(block));
    assertThat(origin.blocksAskedFor()).hasSize(2).contains(block.cid);
  }

  @Test
  void aLeafThatWasPopularBeforeItsRootCameIsStoredAsAPartOfIt() {
    Content root = Content.file(List.of(block));
    origin.holding(root, block).blockDelay = Duration.ofSeconds(1);
    crowdWants(root);
    network.run(0.5);
    crowdWants(block);
    network.run(2);
    assertThat(cache.files()).singleElement().extracting(CachedFile::root).isEqualTo(root.cid);
  }

  @Test
  void completesAFileThatFitsItsShare() {
    List<Content> leaves = Content.leaves(80, MIB / 4);
    publish(Content.file(leaves), leaves);
    assertThat(leaves).allMatch(cache::caches);
  }

  @Test
  void oneReaderAloneGetsTheRestOfALargerFileAndNothingElse() {
    cache.set(Options.PREFETCH_BYTES, "20kB");
    List<Content> leaves = Content.leaves(10, 10_000);
    Content inner = Content.file(leaves.subList(5, 10));
    List<Content> below = new ArrayList<>(leaves.subList(0, 5));
    below.add(inner);
    Content root = Content.file(below);
    origin.holding(leaves).holding(block);
    publish(root, below);
    assertThat(leaves).filteredOn(cache::caches).hasSize(2);

    cache.restart();
    Reader alone = new Reader(network, "alone", cache);
    alone.read(root.cid);
    alone.want(block);
    network.run(5);
    assertThat(alone.received()).hasSize(12).doesNotContain(block.cid);
  }

  @Test
  void aLoneReadersFetchesCountAgainstItsLimit() {
    cache.set(Options.PREFETCH, "false").set(Options.FETCHES_PER_PEER, "5");
    List<Content> leaves = Content.leaves(20, 2000);
    Content root = Content.file(leaves);
    publish(root, leaves);
    new Reader(network, "alone", cache).read(root.cid);
    network.run(5);
    assertThat(leaves).filteredOn(cache::caches).hasSize(5);
  }

  @Test
  void aPrefetchedBlockThatTurnsPopularIsAnnounced() {
    publish(Content.file(List.of(block)), List.of(block));
    assertThat(cache.provided).doesNotContain(block.key());
    crowdWants(block);
    network.run(1);
    assertThat(cache.provided).contains(block.key());
  }

  @Test
  void canBeSwitchedOff() {
    cache.set(Options.PREFETCH, "false");
    publish(Content.file(List.of(block)), List.of(block));
    assertThat(cache.caches(block)).isFalse();
  }
}
