package io.startrail.cache.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.announce.FakeDht;
import io.startrail.cache.port.Reach;
import io.startrail.cache.report.Findable;
import io.startrail.cache.site.Publisher.Dag;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FindabilityTest extends World {
  private final Dag site = publisher.directory(List.of(publisher.raw(5000)));

  private SiteCache followingTheKey() throws IOException {
    publish(site.path(), 1);
    SiteCache cache = cache("cache", "10MB", publisher.name.toString());
    run(20);
    return cache;
  }

  @Test
  void aSiteIsLookedUpOnceAnnouncedAndThenEveryTenMinutes() throws IOException {
    SiteCache cache = cache("cache", "10MB", site.path());
    run(5);
    assertThat(cache.report().findable()).isEqualTo(Findable.YES);
    assertThat(cache.report().lookedUp()).isBetween(instant().minusSeconds(5), instant());

    skip(Duration.ofMinutes(9));
    assertThat(selfLookups).isEqualTo(1);
    skip(Duration.ofMinutes(1));
    assertThat(selfLookups).isEqualTo(2);
  }

  @Test
  void aSiteThatIsNotHeldIsNotKnownToBeFindable() throws IOException {
    publisher.online = false;
    SiteCache cache = cache("cache", "10MB", site.path());
    run(30);

    assertThat(cache.report().findable()).isEqualTo(Findable.UNKNOWN);
    assertThat(cache.report().lookedUp()).isNull();
  }

  @Test
  void theAnswerFollowsTheDhtsAsTheyComeUp() throws IOException {
    wide.dark.addAll(publicServers);
    SiteCache cache = cache("cache", "10MB", site.path());
    run(20);
    assertThat(cache.report().findable()).isEqualTo(Findable.NO);

    lan.add(1, FakeDht.PRIVATE);
    run(65);
    assertThat(cache.report().findable()).isEqualTo(Findable.LAN_ONLY);
    assertThat(cache.report().problems()).isEmpty();

    wide.dark.clear();
    run(65);
    assertThat(cache.report().findable()).isEqualTo(Findable.YES);
  }

  @Test
  void aLocalServerOfThePublicProtocolIsNoStranger() throws IOException {
    wide.dark.addAll(publicServers);
    wide.add(1, FakeDht.PRIVATE);
    SiteCache cache = cache("cache", "10MB", site.path());
    run(5);

    assertThat(cache.report().findable()).isEqualTo(Findable.LAN_ONLY);
  }

  @Test
  void aRecordWithoutAPublicAddressIsUndialableAndLookupsBackOff() throws IOException {
    SiteCache cache = cache("cache", "10MB", site.path());
    cache.addresses = List.of(FakeDht.PRIVATE);
    run(300);

    assertThat(cache.report().findable()).isEqualTo(Findable.UNDIALABLE);
    assertThat(selfLookups).isBetween(5, 20);
  }

  @Test
  void aRootThatTheServersLostIsAnnouncedAgain() throws IOException {
    SiteCache cache = cache("cache", "10MB", site.path());
    run(5);
    wide.records.clear();
    skip(Duration.ofMinutes(10));

    assertThat(wide.finds(site.key())).isTrue();
    assertThat(cache.report().findable()).isEqualTo(Findable.YES);
  }

  @Test
  void aRootIsAnnouncedAgainOnceWhenTheNodeTakesARelay() throws IOException {
    SiteCache cache = cache("cache", "10MB", site.path());
    run(10);
    wide.records.clear();
    List<String> relayed = List.of(FakeDht.PUBLIC + "/p2p/" + cache.self() + "/p2p-circuit");
    cache.reach = new Reach(20, 0, List.of(), Map.of(), relayed, Map.of(), 0);
    run(10);
    assertThat(wide.finds(site.key())).isTrue();

    wide.records.clear();
    run(30);
    assertThat(wide.finds(site.key())).isFalse();
  }

  @Test
  void anIpnsRecordGoesBackThoughTheLanStillHasIt() throws IOException {
    lan.add(1, FakeDht.PRIVATE);
    SiteCache cache = followingTheKey();
    run(60);
    assertThat(ipnsRecordsOnLan).isNotEmpty();
    byte[] record = ipnsRecords.get(0);
    ipnsRecords.clear();
    skip(TTL);

    assertThat(ipnsRecords).containsExactly(record);
    assertThat(cache.report().findable()).isEqualTo(Findable.YES);
  }

  @Test
  void anIpnsRecordThatTheDhtDoesNotKeepShowsAndIsPutEverMoreSeldom() throws IOException {
    SiteCache cache = followingTheKey();
    assertThat(puts).isZero();
    putsAreLost = true;
    ipnsRecords.clear();
    run(340);
    assertThat(cache.report().findable()).isEqualTo(Findable.ROOT_ONLY);
    assertThat(puts).isBetween(5, 9);

    putsAreLost = false;
    skip(Duration.ofMinutes(10));
    skip(Duration.ofMinutes(10));
    assertThat(cache.report().findable()).isEqualTo(Findable.YES);
  }
}
