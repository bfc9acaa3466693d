package io.startrail.cache.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.announce.QuietHost;
import io.startrail.cache.port.Provider;
import io.startrail.cache.report.SiteReport.State;
import io.startrail.cache.site.Publisher.Dag;
import io.startrail.cache.site.share.Gossip;
import io.startrail.cache.site.share.SiblingGroup;
import io.startrail.names.ContentPath;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SharingTest extends World {
  private Dag directoryOf(int count, Supplier<Dag> entry) {
    return publisher.directory(Stream.generate(entry).limit(count).toList());
  }

  /** About 3 MB. */
  private Dag sixtyFiles() {
    return directoryOf(60, () -> publisher.file(2, 24_000));
  }

  private List<SiteCache> group(String root, int secondsApart, String... sizes) throws IOException {
    List<SiteCache> group = new ArrayList<>();
    for (String size : sizes) {
      group.add(cache("cache " + group.size(), size, root));
      run(secondsApart);
    }
    run(60);
    return group;
  }

  private void assertHeldByTheGroup(Dag site) {
    assertThat(site.keys())
        .allMatch(key -> caches.values().stream().anyMatch(cache -> cache.pins(key)));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2, 30})
  void threeCachesHoldASiteThatNoneCouldAndLoadTheOriginOnce(int secondsApart) throws IOException {
    Dag site = sixtyFiles();
    List<SiteCache> group = group(site.path(), secondsApart, "1.6MB", "1.6MB", "1.6MB");

    assertHeldByTheGroup(site);
    assertThat(publisher.bytesSent).isLessThan(site.size() * 11 / 10);
    for (SiteCache cache : group) {
      assertThat(site.children()).allMatch(file -> cache.pins(file.key()));
      assertThat(cache.report().state()).isEqualTo(State.PARTIAL);
      assertThat(cache.report().siblings()).isEqualTo(2);
      assertThat(cache.report().problems()).isEmpty();
      cache.fetched.clear();
    }
    run(900);
    assertThat(group).allMatch(cache -> cache.fetched.isEmpty());
    assertHeldByTheGroup(site);
  }

  @Test
  void aMissAndALookupGoToTheSiblingThatHasTheBlock() throws IOException {
    Dag site = sixtyFiles();
    List<SiteCache> group = group(site.path(), 0, "2.4MB", "2.4MB");
    SiteCache asked = group.get(0);
    Dag file =
        site.children().stream()
            .filter(each -> !asked.pins(each.children().get(0).key()))
            .findFirst()
            .orElseThrow();
    Dag leaf = file.children().get(0);

    assertThat(asked.sites.find(leaf.key()).holders()).containsExactly(group.get(1).self());
    assertThat(asked.sites.otherProviders(file.key().toBytes()))
        .extracting(Provider::peer)
        .containsExactly(group.get(1).self());
    assertThat(asked.sites.otherProviders(publisher.raw(1).key().toBytes())).isEmpty();
    assertThat(asked.sites.otherProviders(new byte[] {0x12})).isEmpty();

    asked.demand(leaf.cid());
    run(30);
    assertThat(group).allMatch(cache -> cache.pins(leaf.key()));

    group.get(1).stop();
    assertThat(asked.sites.otherProviders(file.key().toBytes())).isEmpty();
  }

  @Test
  void whatASmallCacheHasNoRoomForGoesToTheNextClosest() throws IOException {
    Dag site = sixtyFiles();
    group(site.path(), 0, "600kB", "2.4MB", "2.4MB");

    assertHeldByTheGroup(site);
    assertThat(publisher.bytesSent).isLessThan(site.size() * 11 / 10);
  }

  @Test
  void smallCidV0FilesAreSplitAndTheirDirectoriesAreHeldByAll() throws IOException {
    Dag site =
        directoryOf(10, () -> directoryOf(3, () -> directoryOf(4, () -> publisher.v0File(20_000))));
    List<SiteCache> group = group(site.path(), 0, "1.6MB", "1.6MB", "1.6MB");

    assertHeldByTheGroup(site);
    assertThat(publisher.bytesSent).isLessThan(site.size() * 11 / 10);
    List<Multihash> lowest =
        site.children().stream().flatMap(each -> each.children().stream()).map(Dag::key).toList();
    assertThat(group).allSatisfy(cache -> assertThat(lowest).allMatch(cache::pins));
  }

  @Test
  void oneLargeFileIsSpreadByBlock() throws IOException {
    Dag site = publisher.file(100, 50_000);
    group(site.path(), 0, "3MB", "3MB", "3MB");

    assertHeldByTheGroup(site);
  }

  @Test
  void theOthersTakeOverFromACacheThatLeavesButNotFromOneThatRestarts() throws IOException {
    Dag site = sixtyFiles();
    List<SiteCache> group = group(site.path(), 0, "2.4MB", "2.4MB", "2.4MB");
    group.forEach(cache -> cache.fetched.clear());
    group.get(2).restart();
    run(200);
    assertThat(group).allMatch(cache -> cache.fetched.isEmpty());

    group.get(2).stop();
    run(120);
    assertHeldByTheGroup(site);
    assertThat(group.get(0).report().siblings()).isEqualTo(1);
  }

  @Test
  void aNewVersionIsDividedAgain() throws IOException {
    Dag second = sixtyFiles();
    publish(sixtyFiles().path(), 1);
    group(publisher.name.toString(), 20, "1.6MB", "1.6MB", "1.6MB");
    publisher.bytesSent = 0;
    publish(second.path(), 2);
    run(400);

    assertHeldByTheGroup(second);
    assertThat(publisher.bytesSent).isLessThan(second.size() * 11 / 10);
  }

  @Test
  void strangersWhoGreetAndSendNoSummaryAreBoundedAndTakeNoPart() throws IOException {
    Dag site = sixtyFiles();
    List<SiteCache> group = group(site.path(), 0, "2.4MB", "2.4MB");
    Gossip greeting =
        new Gossip(Gossip.Kind.GREETING, Gossip.keyOf(ContentPath.parse(site.path())), site.key());
    for (int i = 0; i < 1000; i++) {
      group.get(0).sites.onGossip(QuietHost.peer("stranger " + i), greeting.toWant());
    }
    run(30);

    assertThat(group.get(0).summariesAwaitedFrom).hasSize(SiblingGroup.MOST_SIBLINGS);
    assertThat(group.get(0).report().siblings()).isEqualTo(1);
    assertHeldByTheGroup(site);
  }
}
