package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.startrail.addresses.IpText;
import io.startrail.cache.report.BlockReport;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.LastRead;
import io.startrail.cache.report.LookupReport;
import io.startrail.cache.report.PartOf;
import io.startrail.cache.report.Trail;
import io.startrail.cache.settings.Options;
import io.startrail.cache.site.SiteSearch;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LookupTest extends SwarmCase {
  private final List<Content> leaves = Content.leaves(3, 100_000);
  private final Content film = Content.file(leaves);
  private final Content docs = Content.directory(film, block);
  private final Content site = Content.directory(docs);

  @BeforeEach
  void publish() {
    origin.holding(leaves).holding(film, block, docs, site);
  }

  private LookupReport lookUp(Content root, String path) {
    return cache.lookUp(ContentPath.of(root.cid).resolve(path));
  }

  private void followTheSite() {
    cache.follow(site);
    network.run(5);
  }

  private void readOverHttp(Content wanted, String client) {
    Read.Request request =
        new Read.Request(site.cid, wanted.cid, wanted.cid, IpText.parse(client), false);
    cache.parts.engine.onGatewayRead(request, new CompletableFuture<>());
    network.run(1);
  }

  @Test
  void followsAPathToItsFileAndNamesItsSite() {
    followTheSite();
    LookupReport report = lookUp(site, "a/a");
    assertThat(report.trail().end()).isEqualTo(Trail.End.REACHED);
    assertThat(report.block().cid()).isEqualTo(film.cid);
    assertThat(report.block().findings().file().heldBytes()).isEqualTo(300_000 + film.data.length);
    assertThat(report.block().partOf())
        .containsExactly(new PartOf(PartOf.Kind.SITE, "/ipfs/" + site.cid, site.cid, null, null));
  }

  @Test
  void aSiteThatIsAFolderAnswersOnlyForThePathsInIt() {
    ContentPath root = ContentPath.of(site.cid);
    cache.follow(new String[] {root + "/a"});
    network.run(5);
    SiteSearch search = cache.parts.sites.search();
    assertThat(search.resolveInPartOfName(root.resolve("a/b"))).isEqualTo(root.resolve("a/b"));
    assertThat(search.resolveInPartOfName(root.resolve("b/a"))).isNull();
    assertThat(search.resolveInPartOfName(root)).isNull();
  }

  @Test
  void namesTheEntryThatDoesNotExist() {
    followTheSite();
    Trail trail = lookUp(site, "a/nothing/more").trail();
    assertThat(trail.end()).isEqualTo(Trail.End.NO_SUCH_PATH);
    assertThat(trail.fault()).isEqualTo("nothing");
    assertThat(trail.reached()).hasToString("/ipfs/" + site.cid + "/a");
  }

  @Test
  void stopsAtABlockThatIsNotHeldAndNeitherFetchesNorCounts() {
    cache.set(Options.PREFETCH, "false").set(Options.GATEWAY_FETCH_OTHERS, "true");
    fillWith(List.of(site));
    network.run(60);
    int messages = origin.messages.size();
    for (int i = 0; i < 40; i++) {
      LookupReport report = lookUp(site, "a/b");
      assertThat(report.trail().end()).isEqualTo(Trail.End.NOT_HELD);
      assertThat(report.block().cid()).isEqualTo(docs.cid);
      assertThat(report.block().findings().demand()).isZero();
    }
    network.run(5);
    assertThat(origin.messages).hasSize(messages);
    assertThat(cache.describe(site))
        .extracting(CachedFile::demand, CachedFile::readers, CachedFile::servedBytes)
        .containsExactly(0, 0, 0L);
  }

  @Test
  void countsReadersByProtocolAndListsTheLastFive() {
    followTheSite();
    crowdWants(block);
    network.run(1);
    for (int client : List.of(1, 2, 3, 4, 5, 1)) {
      readOverHttp(block, "192.0.2." + client);
    }
    PlainPeer latest = neighbour("latest");
    latest.want(block);
    network.run(1);

    BlockReport report = lookUp(site, "a/b").block();
    assertThat(report.findings().file().bitswapReaders()).isEqualTo(3);
    assertThat(report.findings().file().httpReaders()).isEqualTo(5);
    assertThat(report.lastReads())
        .extracting(LastRead::reader, LastRead::overHttp)
        .containsExactly(
            tuple(latest.id.toString(), false),
            tuple("192.0.2.1", true),
            tuple("192.0.2.5", true),
            tuple("192.0.2.4", true),
            tuple("192.0.2.3", true));
    assertThat(lookUp(site, "a/a").block().lastReads()).isEmpty();
  }

  @Test
  void anEvictionIsKnownAfterManyMoreAndARestart() {
    cache.set(Options.STORAGE_MAX, "50kB");
    fillWith(List.of(block));
    first.want(block);
    network.run(1);
    for (Content other : Content.leaves(120, 10_000)) {
      network.skip(Duration.ofMinutes(1));
      origin.holding(other);
      crowdLooksUp(other);
      network.run(0.2);
    }
    network.run(2);
    assertThat(cache.stats.get(Event.EVICTED_FOR_ROOM)).isGreaterThan(100);
    cache.restart();

    Decision gone = lookUp(block, "").block().lastChange();
    assertThat(gone.action()).isEqualTo(Decision.Action.EVICTED);
    assertThat(gone.reason()).isEqualTo(Decision.COLDEST);
    assertThat(gone.file().readers()).isOne();
  }

  @Test
  void saysWhenTheMissingPartOfAFolderWent() {
    followTheSite();
    cache.hangUp(origin);
    var unused = cache.purge(leaves.get(1), false, true);
    BlockReport.Gaps gaps = lookUp(site, "a").block().gaps();
    assertThat(List.of(gaps.missing(), gaps.denied())).containsExactly(1, 0);
    assertThat(gaps.lastRemoval().key()).isEqualTo(leaves.get(1).key());
  }

  @Test
  void aDeniedPathNamesItsRuleAndItsFolderCountsIt() throws IOException {
    followTheSite();
    cache.deny("/ipfs/" + site.cid + "/a/b");
    network.run(5);
    assertThat(lookUp(site, "a/b").deniedBy()).endsWith("test.deny line 1");
    assertThat(lookUp(site, "a/b").block().lastChange().reason()).isEqualTo(Decision.DENIED);
    assertThat(lookUp(block, "").block().findings().deniedBy()).contains("its path");
    assertThat(lookUp(site, "").block().gaps()).isEqualTo(new BlockReport.Gaps(1, 1, null));
    assertThat(lookUp(site, "a/a").deniedBy()).isNull();
  }

  @Test
  void aNameWithoutARecordLeadsToNoBlock() {
    CompletableFuture<LookupReport> report = new CompletableFuture<>();
    cache.parts.lookups.lookUp(ContentPath.of(new Name.Key(first.id)), report);
    network.run(31);
    assertThat(report.getNow(null).trail().end()).isEqualTo(Trail.End.UNRESOLVED);
    assertThat(report.getNow(null).trail().fault()).contains("/ipns/k");
  }

  @Test
  void refusesALookupWhileTooManyAreOpen() {
    List<CompletableFuture<LookupReport>> all =
        Stream.generate(CompletableFuture<LookupReport>::new).limit(17).toList();
    all.forEach(report -> cache.parts.lookups.lookUp(ContentPath.of(block.cid), report));
    cache.work();
    assertThat(all)
        .allMatch(CompletableFuture::isDone)
        .filteredOn(CompletableFuture::isCompletedExceptionally)
        .hasSize(1);
    assertThat(lookUp(block, "").block().findings().held()).isFalse();
  }
}
