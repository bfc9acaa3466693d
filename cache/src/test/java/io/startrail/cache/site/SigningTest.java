package io.startrail.cache.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.report.SiteReport.Lookup;
import io.startrail.cache.settings.Options;
import io.startrail.cache.upload.api.Publishing.OwnSite;
import io.startrail.cache.upload.api.Refused.Reason;
import io.startrail.names.Name;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SigningTest extends OwnSites {
  @Test
  void aDeployIsFollowedAndPublishedWithoutWaitingForALookup() throws IOException {
    lan.add(3, "/ip4/192.168.1.2/tcp/4001");
    SiteCache cache = started("cache");
    lookupsHang = true;

    Name.Key name = deploy(cache, first);
    assertPublished(name, first, 0);
    assertThat(deploy(cache, second)).isEqualTo(name);

    assertPublished(name, second, 1);
    assertThat(cache.sites.ipnsRecord(name)).isEqualTo(onDht(name));
    assertThat(ipnsRecordsOnLan).last().isEqualTo(onDht(name).toBytes());
    assertThat(cache.names.all()).isEqualTo(Map.of(BLOG, new OwnSite(name, second.cid())));
    run(5);
    assertAllServe(cache, second);
    assertThat(cache.sites.followed(name.id().toString()))
        .isEqualTo(new Followed(second.cid(), "", Duration.ofMinutes(1)));
  }

  @Test
  void aDomainAndAPathThatLeadToTheNameFollowADeployWithNoDnsAndNoDht() throws IOException {
    txtRecords.put("_dnslink.a.example", "dnslink=" + publisher.name);
    SiteCache cache = holder("cache", "a.example", publisher.name + "/0", publisher.name + "");
    run(40);
    assertThat(cache.stats.sites()).hasSize(3).allMatch(site -> site.problems().isEmpty());
    lookupsFail = true;
    lookupsHang = true;

    for (Publisher.Dag version : List.of(first, second)) {
      deploy(cache, version);
      run(5);
      assertAllServe(cache, version);
    }
  }

  @Test
  void aSiteWithNoVersionIsNoFailingLookup() throws IOException {
    SiteCache cache = started("cache");
    Name.Key name = add(cache, BLOG, null).join();
    cache.restart();
    run(120);

    assertThat(cache.names.all()).isEqualTo(Map.of(BLOG, new OwnSite(name, null)));
    assertThat(cache.report().problems()).isEmpty();
    assertThat(cache.report().lookup()).isEqualTo(Lookup.ANSWERED);
  }

  @Test
  void withNoPeersADeployWorksOutlastsAKillAndGoesOutLater() throws IOException {
    lookupsFail = true;
    SiteCache cache = holder("cache");
    deploy(cache, first);
    deploy(cache, second);
    cache.stop();
    Files.deleteIfExists(cache.repo.resolve("startrail/sites"));
    cache.start();
    run(600);
    assertAllServe(cache, second);
    assertThat(ipnsRecords).isEmpty();

    lookupsFail = false;
    run(31);
    assertPublished(publisher.name, second, 1);
    deploy(cache, third);
    assertPublished(publisher.name, third, 2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"dht", "expired", "router", "follower", "former follower"})
  void signingCarriesOnFromTheHighestSequenceThatIsFound(String where) throws IOException {
    SiteCache cache = started("cache");
    Duration left = Duration.ofDays(where.equals("expired") ? -1 : 2);
    byte[] record = publisher.sign(first.path(), 41, instant().plus(left), TTL);
    if (where.equals("router")) {
      web.serve("https://router.example").records.add(record);
      cache.set(Options.DELEGATED_ROUTERS, "https://router.example");
    } else {
      ipnsRecords.add(record);
    }
    if (where.endsWith("follower")) {
      cache.set(Options.SITES, SiteCache.listOf(publisher.name.toString()));
      run(5);
      ipnsRecords.clear();
      skip(Duration.ofDays(3));
    }
    if (where.startsWith("former")) {
      cache.set(Options.SITES, "[]");
    }

    cache.names.add(BLOG, publisher.key.encode(), (name, failure) -> {});
    deploy(cache, second);

    assertPublished(publisher.name, second, 42);
  }

  @Test
  void aLookupThatHangsHoldsADeployUpForTenSeconds() throws IOException {
    lookupsHang = true;
    SiteCache cache = holder("cache");

    CompletableFuture<Name.Key> deployed = point(cache, first);
    run(9);
    assertThat(deployed).isNotDone();
    run(2);

    assertThat(deployed).isCompleted();
    assertPublished(publisher.name, first, 0);
  }

  @Test
  void theLookupsOnScheduleSpareADeployItsOwn() throws IOException {
    SiteCache cache = holder("cache");
    run(1000);
    lookupsHang = true;

    assertThat(point(cache, first)).isCompleted();
  }

  @Test
  void changesOfOneSiteTakeEffectInTheirOrder() throws IOException {
    SiteCache cache = started("cache");
    List<OwnSite> seen = new ArrayList<>();

    cache.names.point(BLOG, first.cid(), (name, no) -> seen.add(cache.names.all().get(BLOG)));
    cache.names.point(BLOG, second.cid(), (name, no) -> seen.add(cache.names.all().get(BLOG)));
    cache.names.remove(BLOG, (none, no) -> seen.add(cache.names.all().get(BLOG)));
    Name.Key name = deploy(cache, third);

    assertThat(seen)
        .containsExactly(new OwnSite(name, first.cid()), new OwnSite(name, second.cid()), null);
    assertPublished(name, third, 2);
  }

  @Test
  void theRecordIsRenewedWeeklyAndAfterALongStopAndKeepsItsSequence() throws IOException {
    SiteCache cache = started("cache");
    Name.Key name = deploy(cache, first);
    skip(Duration.ofDays(8));
    assertThat(onDht(name).expiry()).isAfter(instant().plus(Duration.ofDays(364)));

    cache.stop();
    skip(Duration.ofDays(500));
    cache.start();
    run(5);

    assertThat(onDht(name).expiry()).isAfter(instant().plus(Duration.ofDays(364)));
    assertPublished(name, first, 0);
    assertAllServe(cache, first);
  }

  @Test
  void aRemovedSiteIsNeitherFollowedNorRenewed() throws IOException {
    SiteCache cache = started("cache");
    deploy(cache, first);
    run(10);

    assertThat(OwnSites.<Void>call(cache, done -> cache.names.remove(BLOG, done))).isCompleted();
    ipnsRecords.clear();
    skip(Duration.ofDays(8));
    cache.restart();
    run(10);

    assertThat(cache.stats.sites()).isEmpty();
    assertThat(ipnsRecords).isEmpty();
    assertRefused(
        OwnSites.<Void>call(cache, done -> cache.names.remove(BLOG, done)),
        Reason.NOT_FOUND,
        "no site blog");
  }

  @Test
  void aRecordThatCannotBeSavedIsNotUsed() throws IOException {
    SiteCache cache = started("cache");
    Name.Key name = deploy(cache, first);
    Path inTheWay = Files.createDirectory(cache.repo.resolve("startrail/keys/blog.record.tmp"));
    Files.createFile(inTheWay.resolve("file"));

    assertRefused(point(cache, second), Reason.UNAVAILABLE, "cannot be saved");
    skip(Duration.ofDays(8));
    assertPublished(name, first, 0);
    assertThat(cache.report().root()).isEqualTo(first.cid());
    assertThat(cache.report().problems()).singleElement().asString().contains("is not kept up");

    Files.move(inTheWay, directory.resolve("elsewhere"));
    run(35);
    assertAllServe(cache, first);
  }

  @Test
  void aDeniedNameIsNotPublished() throws IOException {
    SiteCache cache = holder("cache");
    cache.deny(publisher.name + "\n");
    run(2);

    deploy(cache, first);
    run(60);

    assertThat(ipnsRecords).isEmpty();
  }

  @Test
  void aSequenceNeverWrapsRound() throws IOException {
    publish(first.path(), Long.MAX_VALUE);
    SiteCache cache = holder("cache");

    assertRefused(point(cache, second), Reason.INVALID, "2^63");
  }
}
