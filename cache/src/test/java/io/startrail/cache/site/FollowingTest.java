package io.startrail.cache.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.announce.QuietHost;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.SiteReport.Lookup;
import io.startrail.cache.report.SiteReport.State;
import io.startrail.cache.settings.Options;
import io.startrail.cache.site.Publisher.Dag;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FollowingTest extends World {
  private final Dag shared = publisher.file(3, 10_000);
  private final Dag dropped = publisher.raw(5000);
  private final Dag added = publisher.raw(5000);
  private final Dag first = publisher.directory(List.of(shared, dropped));
  private final Dag second = publisher.directory(List.of(shared, added));

  private SiteCache followingTheKey() throws IOException {
    publish(first.path(), 1);
    SiteCache cache = cache("cache", "10MB", publisher.name.toString());
    run(5);
    assertServes(cache, first);
    return cache;
  }

  private static void assertServes(SiteCache cache, Dag version) {
    assertThat(cache.report().root()).isEqualTo(version.cid());
    assertThat(version.keys()).allMatch(cache::pins);
  }

  @Test
  void aRoutersRecordCountsIfItIsSignedAndNewerThanTheDhts() throws IOException {
    SiteCache cache = followingTheKey();
    byte[] newer = publisher.sign(second.path(), 2, instant().plus(Duration.ofDays(2)), TTL);
    byte[] forged = newer.clone();
    forged[forged.length - 1] ^= 1;
    List<byte[]> atRouter = web.serve("https://router.example").records;
    cache.set(Options.DELEGATED_ROUTERS, "https://down.example, https://router.example");
    atRouter.add(forged);
    skip(TTL);
    assertServes(cache, first);

    atRouter.set(0, newer);
    skip(TTL);
    assertServes(cache, second);
  }

  @Test
  void aNameThatNobodyHasSaysWhereItWasLookedUp() throws IOException {
    SiteCache cache = cache("cache", "10MB", publisher.name.toString());
    web.serve("https://router.example");
    cache.set(Options.DELEGATED_ROUTERS, "https://down.example, https://router.example");
    run(30);

    assertThat(cache.report().problems())
        .singleElement()
        .asString()
        .contains("the DHT has no record", "no delegated router has")
        .endsWith("the router https://down.example failed: connection refused");
  }

  @Test
  void aNewVersionIsSeenAtTheTtlAndFetchesOnlyWhatChanged() throws IOException {
    SiteCache cache = followingTheKey();
    cache.fetched.clear();
    publish(second.path(), 2);
    run(280);
    assertThat(nameLookups).isEqualTo(1);

    run(30);
    assertServes(cache, second);
    assertThat(cache.fetched).containsExactly(second.key(), added.key());
    assertThat(cache.pins(dropped.key())).isFalse();
    assertThat(cache.sites.find(dropped.key())).isNull();
    assertThat(cache.report().state()).isEqualTo(State.WHOLE);
    assertThat(cache.report().heldBytes())
        .isEqualTo(second.size())
        .isEqualTo(cache.report().size());
    assertThat(cache.sites.followed(publisher.name.id().toString()))
        .isEqualTo(new Followed(second.cid(), "", TTL));
  }

  @Test
  void theNewestRecordIsGivenOutUnlessTheNameIsDenied() throws IOException {
    SiteCache cache = followingTheKey();
    publish(second.path(), 2);
    skip(TTL);
    assertThat(cache.sites.ipnsRecord(publisher.name).sequence()).isEqualTo(2);

    cache.deny(publisher.name + "\n");
    run(2);
    assertThat(cache.sites.ipnsRecord(publisher.name)).isNull();
  }

  @Test
  void theOldVersionStaysUntilTheNewOneIsReadyAlsoOverARestart() throws IOException {
    SiteCache cache = followingTheKey();
    byte[] late = publisher.blocks.remove(added.key());
    publish(second.path(), 2);
    skip(TTL);
    assertServes(cache, first);
    assertThat(cache.report().nextRoot()).isEqualTo(second.cid());
    assertThat(cache.report().problems())
        .singleElement()
        .asString()
        .contains("no peer delivered 1");

    cache.restart();
    run(30);
    assertServes(cache, first);

    publisher.blocks.put(added.key(), late);
    run(70);
    assertServes(cache, second);
    assertThat(cache.report().problems()).isEmpty();
  }

  @Test
  void anOlderOrForgedRecordChangesNothingAndTheNewestIsPutBack() throws IOException {
    publish(second.path(), 0);
    byte[] older = ipnsRecords.get(0);
    run(1);
    SiteCache cache = followingTheKey();
    byte[] newest = ipnsRecords.get(0);
    cache.restart();
    publish(second.path(), 9);
    byte[] forged = ipnsRecords.get(0);
    forged[10] ^= 1;
    ipnsRecords.clear();
    ipnsRecords.addAll(List.of(older, forged));
    run(10);

    assertServes(cache, first);
    assertThat(ipnsRecords).last().isEqualTo(newest);
    assertThat(cache.report().problems()).isEmpty();
  }

  @ParameterizedTest(name = "the old record lasts {0} hours, and has sequence {1}")
  @CsvSource({"48, 7, a lower sequence", "8760, 7, a lower sequence", "8760, 0, the same sequence"})
  void aNewerRecordThatLosesToTheOldOneIsAProblemAndIsLeftOnTheDht(
      int hours, int sequence, String words) throws IOException {
    ipnsRecords.add(
        publisher.sign(first.path(), sequence, instant().plus(Duration.ofHours(hours)), TTL));
    SiteCache cache = cache("cache", "10MB", publisher.name.toString());
    run(5);
    cache.stop();
    skip(Duration.ofHours(1));
    publish(second.path(), 0);
    cache.start();
    skip(Duration.ofHours(5));

    assertServes(cache, first);
    assertThat(ipnsRecords).hasSize(1);
    String key = publisher.name.toString().substring("/ipns/".length());
    assertThat(cache.report().problems())
        .singleElement()
        .asString()
        .contains("a newer record", words)
        .endsWith(
            "ipfs name publish --key=%s --sequence=%d %s"
                .formatted(key, sequence + 1, second.path()));

    publish(second.path(), sequence + 1);
    skip(TTL);
    assertServes(cache, second);
    assertThat(cache.report().problems()).isEmpty();
  }

  @Test
  void aLongLivedRecordThatWasReplacedIsNotTakenForANewerOne() throws IOException {
    ipnsRecords.add(publisher.sign(first.path(), 1, instant().plus(Duration.ofDays(365)), TTL));
    SiteCache cache = cache("cache", "10MB", publisher.name.toString());
    run(5);
    ipnsRecords.add(publisher.sign(second.path(), 2, instant().plus(Duration.ofDays(2)), TTL));
    skip(TTL);
    skip(TTL);

    assertServes(cache, second);
    assertThat(cache.report().problems()).isEmpty();
  }

  @ParameterizedTest(name = "after {0} s")
  @ValueSource(ints = {200, 215, 230, 245, 260})
  void aPublisherThatConnectsEndsTheBackOffOfFetches(int absence) throws IOException {
    publisher.online = false;
    publish(first.path(), 1);
    SiteCache cache = cache("cache", "10MB", publisher.name.toString());
    run(absence);

    publisher.online = true;
    cache.connected.add(publisher.name.id());
    // A fetch that was under way takes the scripted peers 5 s to refuse.
    run(8);

    assertServes(cache, first);
  }

  @Test
  void aPublisherThatConnectsEndsTheBackOffOfLookups() throws IOException {
    SiteCache cache =
        cache("cache", "10MB", "{\"Root\": \"%s\", \"Refresh\": \"1h\"}".formatted(publisher.name));
    run(200);

    cache.connected.add(publisher.name.id());
    run(2);
    publish(first.path(), 1);
    run(5);

    assertServes(cache, first);
  }

  @Test
  void aRestartWithNoPublisherAndNoDhtLosesNothing() throws IOException {
    SiteCache cache = followingTheKey();
    publisher.online = false;
    lookupsFail = true;
    cache.restart();
    run(30);

    assertServes(cache, first);
    assertThat(cache.report().state()).isEqualTo(State.WHOLE);
    assertThat(cache.report().problems()).singleElement().asString().contains("no server answered");
  }

  @Test
  void aRecordIsKeptAliveUntilItExpires() throws IOException {
    SiteCache cache = followingTheKey();
    ipnsRecords.clear();
    skip(Duration.ofHours(47));
    assertThat(ipnsRecords).hasSize(1);

    ipnsRecords.clear();
    skip(Duration.ofHours(5));
    assertThat(ipnsRecords).isEmpty();
    assertServes(cache, first);
    assertThat(cache.report().problems())
        .singleElement()
        .asString()
        .contains("expired at 2030-01-03");
  }

  @Test
  void dnsLinkIsFollowedThroughChainsAndPaths() throws IOException {
    Dag docs = publisher.directory(List.of(dropped, shared));
    Dag top = publisher.directory(List.of(added, docs));
    publish(top.path() + "/1", 1);
    txtRecords.put("_dnslink.a.example", "dnslink=/ipns/b.example");
    txtRecords.put("_dnslink.b.example", "dnslink=" + publisher.name + "/1");
    SiteCache cache = cache("cache", "10MB", "https://A.example/");
    run(5);

    assertThat(cache.sites.followed("a.Example"))
        .isEqualTo(new Followed(top.cid(), "/1/1", Duration.ofMinutes(1)));
    assertThat(cache.sites.followed("b.example")).isNull();
    assertThat(cache.sites.followed("not a name")).isNull();
    assertThat(cache.fetched).hasSize(2 + shared.keys().size()).containsAll(shared.keys());
  }

  @Test
  void aNameThatLeadsNowhereSaysWhy() throws IOException {
    txtRecords.put("_dnslink.loop.example", "dnslink=/ipns/loop.example");
    txtRecords.put("_dnslink.typo.example", "dnslink=" + first.path() + "/nothing");
    SiteCache cache =
        cache(
            "cache",
            "10MB",
            "loop.example",
            "none.example",
            "typo.example",
            publisher.name.toString());
    run(20);

    assertThat(cache.stats.sites())
        .extracting(report -> String.join("", report.problems()))
        .satisfiesExactly(
            problem -> assertThat(problem).contains("in a circle"),
            problem -> assertThat(problem).contains("_dnslink.none.example", "no TXT record"),
            problem -> assertThat(problem).contains("/nothing does not exist"),
            problem -> assertThat(problem).contains("the DHT has no record"));
  }

  @Test
  void refreshOverridesTheTtlFromTheNextReload() throws IOException {
    SiteCache cache = followingTheKey();
    publish(second.path(), 2);
    cache.set(Options.SITES, "[{\"Root\": \"%s\", \"Refresh\": \"2s\"}]".formatted(publisher.name));
    run(5);

    assertServes(cache, second);
  }

  @Test
  void aDamagedLineOfTheSavedSitesSparesTheOthers() throws IOException {
    SiteCache cache = followingTheKey();
    Path file = cache.repo.resolve("startrail/sites");
    Files.writeString(file, "/ipns/x.example\tcut\n" + Files.readString(file));
    lookupsFail = true;
    cache.restart();
    run(5);

    assertServes(cache, first);
    assertThat(cache.log).anyMatch(line -> line.contains("x.example") && line.contains("damaged"));
  }

  @Test
  void publishersAreKeptConnectedAndOriginsRedialled() throws IOException {
    PeerId origin = QuietHost.peer("origin");
    publish(first.path(), 1);
    publisher.online = false;
    String entry = "{\"Root\": \"%s\", \"Origins\": [\"/ip4/192.0.2.7/tcp/4001/p2p/%s\"]}";
    SiteCache cache = cache("cache", "10MB", entry.formatted(publisher.name, origin));
    run(300);

    assertThat(cache.kept).containsExactlyInAnyOrder(origin, publisher.name.id());
    assertThat(cache.dialled).containsOnly(origin).hasSizeBetween(5, 12);
    assertThat(cache.report().problems()).last().asString().contains("connection refused");

    cache.set(Options.SITES, "[]");
    run(2);
    assertThat(cache.kept).isEmpty();
  }

  @Test
  void fromARefreshOnTheOldVersionIsNeverReportedAsAnsweredAndWhole() throws IOException {
    SiteCache cache = followingTheKey();
    publish(second.path(), 2);

    cache.sites.refresh(null);

    assertThat(cache.report().lookup()).isEqualTo(Lookup.PENDING);
    for (int seconds = 0; seconds < 5; seconds++) {
      cache.work();
      SiteReport report = cache.report();
      if (report.lookup() == Lookup.ANSWERED && report.state() == State.WHOLE) {
        assertThat(report.root()).isEqualTo(second.cid());
      }
      run(1);
    }
    assertServes(cache, second);
    assertThat(cache.report().lookup()).isEqualTo(Lookup.ANSWERED);

    lookupsFail = true;
    cache.sites.refresh(null);
    run(2);
    assertThat(cache.report().lookup()).isEqualTo(Lookup.FAILED);
  }
}
