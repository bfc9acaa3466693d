package io.startrail.cache.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.SiteReport.State;
import io.startrail.cache.settings.Options;
import io.startrail.cache.site.Publisher.Dag;
import io.startrail.cache.store.UploadGuard;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HoldingTest extends World {
  private Dag directoryOf(int count, Supplier<Dag> entry) {
    return publisher.directory(Stream.generate(entry).limit(count).toList());
  }

  private void floodWithPopularStrangers(SiteCache cache) {
    for (int i = 0; i < 30; i++) {
      cache.demand(publisher.raw(50_000).cid());
    }
  }

  @Test
  void holdsShardsAndDagCborAndAnnouncesTheRootAndEachFile() throws IOException {
    Dag file = publisher.file(3, 10_000);
    Dag small = publisher.v0File(100);
    Dag lower = publisher.shard(Map.of("0Aa.txt", small, "FFb.bin", file));
    Dag records = publisher.dagCbor(List.of(publisher.dagCbor(List.of(publisher.raw(10)))));
    Dag root = publisher.shard(Map.of("01", lower, "02records", records));
    SiteCache cache = cache("cache", "10MB", root.path());
    run(15);

    assertThat(root.keys()).allMatch(cache::pins);
    assertThat(root.keys().stream().filter(cache::hasAnnounced))
        .containsExactlyInAnyOrder(root.key(), file.key(), small.key(), records.key());
    assertThat(cache.sites.creditFor(file.key(), file.cid(), null).name()).isEqualTo(root.path());
    assertThat(cache.sites.creditFor(publisher.raw(1).key(), file.cid(), null)).isNull();
  }

  @Test
  void anEmptyFileIsHeldWithoutAFetch() throws IOException {
    Dag empty = publisher.raw(0);
    Dag site = publisher.directory(List.of(empty));
    SiteCache cache = cache("cache", "1MB", site.path());
    run(5);

    assertThat(cache.fetched).containsExactly(site.key());
    assertThat(cache.pins(empty.key())).isTrue();
    assertThat(cache.report().state()).isEqualTo(State.WHOLE);
  }

  @Test
  void aBlockThatIsLinkedManyTimesIsWalkedAndCountedOnce() throws IOException {
    Dag level = publisher.raw(1000);
    for (int depth = 0; depth < 25; depth++) {
      level = publisher.directory(List.of(level, level));
    }
    SiteCache cache = cache("cache", "1MB", level.path());
    run(10);

    assertThat(cache.fetched).hasSize(26);
    assertThat(cache.report().state()).isEqualTo(State.WHOLE);
  }

  @Test
  void strangersNeverEvictASiteEvenRightAfterARestart() throws IOException {
    Dag site = directoryOf(200, () -> publisher.v0File(3000));
    SiteCache cache = cache("cache", "1MB");
    run(2);
    floodWithPopularStrangers(cache);
    cache.set(Options.SITES, SiteCache.listOf(site.path()));
    run(5);
    assertThat(site.keys()).allMatch(cache::pins);
    assertThat(cache.mostOpen).isEqualTo(64);

    publisher.online = false;
    cache.restart();
    while (!cache.store.isLoaded()) {
      cache.loop.turn(cache.store::tick, () -> {});
    }
    floodWithPopularStrangers(cache);
    run(5);
    floodWithPopularStrangers(cache);
    assertThat(site.keys()).allMatch(cache::pins);
  }

  @Test
  void aSiteThatDoesNotFitHoldsItsStructureAndFillsByDemand() throws IOException {
    Dag site = directoryOf(20, () -> publisher.file(2, 50_000));
    List<Dag> leaves = site.children().stream().flatMap(file -> file.children().stream()).toList();
    SiteCache cache = cache("cache", "1MB", site.path());
    run(15);
    assertThat(cache.fetched).hasSize(21).allMatch(cache::pins).allMatch(cache::hasAnnounced);
    assertThat(cache.report().state()).isEqualTo(State.PARTIAL);
    assertThat(cache.report().problems()).isEmpty();
    assertThat(cache.sites.find(leaves.get(39).key()).root()).isEqualTo(site.cid());

    leaves.forEach(leaf -> cache.demand(leaf.cid()));
    floodWithPopularStrangers(cache);
    run(5);
    assertThat(cache.fetched).hasSize(21).allMatch(cache::pins);
    assertThat(leaves.subList(30, 40)).allMatch(leaf -> cache.pins(leaf.key()));
    assertThat(cache.sitePinnedBytes()).isLessThanOrEqualTo(900_000);

    cache.set(Options.STORAGE_MAX, "3MB");
    run(10);
    assertThat(site.keys()).allMatch(cache::pins);
    assertThat(cache.report().state()).isEqualTo(State.WHOLE);
  }

  @Test
  void filesOfOneBlockAreHeldWhileThereIsRoomAndFetchedOnce() throws IOException {
    Dag site = directoryOf(100, () -> publisher.v0File(20_000));
    SiteCache cache =
        cache(
            "cache",
            "10MB",
            "{\"Root\": \"%s\", \"StorageMax\": \"500kB\"}".formatted(site.path()));
    run(600);

    assertThat(cache.sitePinnedBytes()).isBetween(450_000L, 500_000L);
    assertThat(cache.fetched).hasSizeLessThan(30).doesNotHaveDuplicates();
  }

  @Test
  void aSiteOfTooManyBlocksSaysSoAndIsFilledOnceTheLimitIsRaised() throws IOException {
    Dag site = directoryOf(10, () -> directoryOf(50, () -> publisher.v0File(10)));
    SiteCache cache = cache("cache", "10MB", site.path());
    cache.set(Options.BLOCKS_MAX, "200");
    run(600);
    assertThat(cache.fetched).hasSizeLessThan(400);
    assertThat(cache.report().problems())
        .singleElement()
        .asString()
        .contains("180 blocks", "BlocksMax");

    cache.set(Options.BLOCKS_MAX, "1000");
    run(10);
    assertThat(site.keys()).allMatch(cache::pins);
  }

  @Test
  void aSiteWhoseLinksTellNoSizesStopsAtItsRoom() throws IOException {
    Supplier<Dag> list =
        () -> publisher.dagCbor(Stream.generate(() -> publisher.raw(10_000)).limit(20).toList());
    Dag site = publisher.dagCbor(Stream.generate(list).limit(20).toList());
    SiteCache cache = cache("cache", "1MB", site.path());
    run(600);

    assertThat(cache.report().state()).isEqualTo(State.PARTIAL);
    assertThat(site.children()).allMatch(child -> cache.pins(child.key()));
    assertThat(cache.fetched).hasSizeLessThan(200).doesNotHaveDuplicates();
  }

  @Test
  void aSiteThatFitsIsWholeBesideOneThatDoesNot() throws IOException {
    Dag large = directoryOf(100, () -> publisher.raw(20_000));
    Dag small = directoryOf(30, () -> publisher.raw(20_000));
    SiteCache cache = cache("cache", "1MB", large.path());
    run(15);
    cache.set(Options.SITES, SiteCache.listOf(large.path(), small.path()));
    run(15);

    assertThat(cache.stats.sites())
        .extracting(SiteReport::state)
        .containsExactly(State.PARTIAL, State.WHOLE);
    assertThat(small.keys()).allMatch(cache::pins);
    assertThat(cache.pins(large.key())).isTrue();
  }

  @Test
  void twoVersionsThatDoNotFitTogetherEndWithTheNewOne() throws IOException {
    Dag second = directoryOf(35, () -> publisher.raw(20_000));
    publish(directoryOf(35, () -> publisher.raw(20_000)).path(), 1);
    SiteCache cache = cache("cache", "1MB", publisher.name.toString());
    run(5);
    publish(second.path(), 2);
    skip(TTL);

    assertThat(cache.report().root()).isEqualTo(second.cid());
    assertThat(second.keys()).allMatch(cache::pins);
  }

  @Test
  void aBlockOfTwoSitesStaysPinnedUntilBothAreDropped() throws IOException {
    Dag both = publisher.raw(100);
    Dag one = publisher.directory(List.of(both));
    Dag other = publisher.directory(List.of(both, publisher.raw(100)));
    SiteCache cache = cache("cache", "1MB", one.path(), other.path());
    run(5);

    cache.set(Options.SITES, SiteCache.listOf(one.path()));
    assertThat(other.keys().stream().filter(cache::pins)).containsExactly(both.key());
    cache.set(Options.SITES, "[]");
    assertThat(cache.sitePinnedBytes()).isZero();
  }

  @Test
  void aBlockThatIsLostComesBack() throws IOException {
    Dag site = publisher.file(3, 1000);
    Multihash lost = site.children().get(1).key();
    SiteCache cache = cache("cache", "1MB", site.path());
    run(5);
    cache.store.purge(lost, false, new UploadGuard(any -> false, true), new CompletableFuture<>());
    run(5);

    assertThat(cache.fetched).filteredOn(lost::equals).hasSize(2);
    assertThat(site.keys()).allMatch(cache::pins);
  }

  @Test
  void denylistsWinByCidByPathAndByName() throws IOException {
    Dag site = directoryOf(4, () -> publisher.file(2, 1000));
    txtRecords.put("_dnslink.a.example", "dnslink=" + site.path());
    SiteCache cache = cache("cache", "1MB", "a.example");
    run(5);

    cache.deny(
        "%s\n%s/1\n/ipns/a.example/2\n".formatted(site.children().get(0).path(), site.path()));
    run(5);
    assertThat(site.keys().stream().filter(cache::pins))
        .containsExactlyElementsOf(
            Stream.concat(Stream.of(site.key()), site.children().get(3).keys().stream()).toList());
    assertThat(cache.sites.find(site.children().get(1).key())).isNull();

    cache.fetched.clear();
    cache.restart();
    run(5);
    assertThat(site.keys().stream().filter(cache::pins)).hasSize(4);
    assertThat(cache.fetched).isEmpty();

    cache.deny("/ipns/a.example\n");
    run(5);
    assertThat(cache.sitePinnedBytes()).isZero();
    assertThat(cache.report().problems()).containsExactly("its name is on a denylist");
    assertThat(cache.sites.followed("a.example").root()).isNull();

    cache.deny("");
    run(5);
    assertThat(site.keys()).allMatch(cache::pins);
  }

  @Test
  void onlyModeCacheFetches() throws IOException {
    Dag site = publisher.file(3, 1000);
    SiteCache cache = cache("cache", "1MB", site.path());
    cache.set(Options.MODE, "observe");
    run(10);
    assertThat(cache.fetched).isEmpty();
    assertThat(providers).isEmpty();
    assertThat(cache.report().problems()).singleElement().asString().contains("Mode cache");

    cache.set(Options.MODE, "cache");
    run(5);
    assertThat(site.keys()).allMatch(cache::pins);
  }
}
