package io.startrail.cache.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.names.IpnsRecord;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Somebody else holds the key of an own site too: the publisher's Kubo, or another cache. */
class SharedKeyTest extends OwnSites {
  private static final Duration NEXT_LOOKUP = Duration.ofMinutes(5);

  @Test
  void whatThePublisherPublishesNextIsFollowedAndRenewedOnlyOnceItStaysAway() throws IOException {
    SiteCache cache = holder("cache");
    deploy(cache, first);
    run(10);

    publish(second.path(), 1);
    IpnsRecord kubos = onDht(publisher.name);
    skip(NEXT_LOOKUP);
    assertAllServe(cache, second);
    assertThat(cache.names.all().get(BLOG).root()).isEqualTo(second.cid());
    skip(Duration.ofHours(20));
    assertThat(onDht(publisher.name)).isEqualTo(kubos);

    skip(Duration.ofHours(5));
    assertPublished(publisher.name, second, 1);
    assertThat(onDht(publisher.name).expiry()).isAfter(instant().plus(Duration.ofDays(364)));
    assertAllServe(cache, second);
  }

  @Test
  void aRefreshLooksForThePublishersRecordAtOnce() throws IOException {
    SiteCache cache = holder("cache");
    deploy(cache, first);
    run(10);

    publish(second.path(), 1);
    cache.sites.refresh(null);
    run(5);

    assertAllServe(cache, second);
  }

  @Test
  void aKuboThatGoesOnRenewingItsOldValueChangesNothing() throws IOException {
    publish(first.path(), 3);
    SiteCache cache = holder("cache");
    deploy(cache, second);

    skip(Duration.ofHours(4));
    publish(first.path(), 3);
    skip(NEXT_LOOKUP);

    assertAllServe(cache, second);
    assertPublished(publisher.name, second, 4);
  }

  @ParameterizedTest(name = "signed {0} hours before")
  @ValueSource(ints = {1, 20, 60})
  void aDeployThatCouldNotSeeAnOlderRecordIsSignedAboveItAlsoAfterARestart(int hours)
      throws IOException {
    publish(first.path(), 1);
    skip(Duration.ofHours(hours));
    lookupsFail = true;
    SiteCache cache = holder("cache");
    deploy(cache, second);
    cache.restart();
    run(60);

    lookupsFail = false;
    run(40);

    assertPublished(publisher.name, second, 2);
    assertAllServe(cache, second);
    assertThat(cache.fetched).doesNotContain(first.key());
  }

  @Test
  void aDeployThatLosesToARecordOfUnknownAgeIsAProblemUntilTheNextDeploy() throws IOException {
    SiteCache cache = holder("cache");
    deploy(cache, second);
    run(60);

    // A Kubo that was off, and whose record had left the DHT.
    publish(first.path(), 7);
    skip(NEXT_LOOKUP);
    skip(Duration.ofHours(4));
    publish(first.path(), 7);
    cache.restart();
    run(10);

    assertThat(cache.report().root()).isEqualTo(first.cid());
    assertThat(cache.report().problems())
        .singleElement()
        .asString()
        .contains("the deploy of " + second.path(), "sequence 7", "startrail sites rollback blog");
    deploy(cache, second);
    run(5);
    assertPublished(publisher.name, second, 8);
    assertAllServe(cache, second);
  }

  @Test
  void twoCachesWithOneKeyFollowEachOthersDeploysAndDoNotFight() throws IOException {
    List<SiteCache> both = List.of(holder("one"), holder("other"));
    run(30);

    int sequence = 0;
    for (Publisher.Dag version : List.of(first, second, third)) {
      deploy(both.get(sequence % 2), version);
      run(5);
      both.forEach(cache -> assertAllServe(cache, version));
      assertPublished(publisher.name, version, sequence++);
    }
    for (int week = 0; week < 3; week++) {
      skip(Duration.ofDays(8));
    }

    assertPublished(publisher.name, third, 2);
    both.forEach(cache -> assertAllServe(cache, third));
  }

  @Test
  void twoDeploysAtOnceEndWithOneVersionOnBothCaches() throws IOException {
    SiteCache one = holder("one");
    SiteCache other = holder("other");
    run(30);

    deploy(one, first);
    now += 1_000_000;
    deploy(other, second);
    run(60);

    assertPublished(publisher.name, second, 0);
    List.of(one, other).forEach(cache -> assertAllServe(cache, second));
  }

  @Test
  void aCacheThatWasOffDoesNotUndoTheOthersDeploys() throws IOException {
    SiteCache one = holder("one");
    SiteCache other = holder("other");
    deploy(one, first);
    run(30);
    one.stop();
    deploy(other, second);
    deploy(other, third);
    skip(Duration.ofDays(30));

    one.start();
    run(30);

    assertPublished(publisher.name, third, 2);
    assertAllServe(one, third);
  }
}
