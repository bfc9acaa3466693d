package io.startrail.cache.site;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpiryTest extends OwnSites {
  private void renew(int lifetimeHours, Duration ttl) {
    ipnsRecords.clear();
    ipnsRecords.add(
        publisher.sign(first.path(), 1, instant().plus(Duration.ofHours(lifetimeHours)), ttl));
  }

  private SiteCache follower() throws IOException {
    SiteCache cache = started("cache", publisher.name.toString());
    run(5);
    return cache;
  }

  private void passHours(int hours) {
    for (int i = 0; i < hours; i++) {
      now += Duration.ofHours(1).toNanos();
      run(2);
    }
  }

  private static void assertWarns(SiteCache cache) {
    assertThat(cache.report().problems()).singleElement().asString().contains("expires at");
  }

  @Test
  void anAbsentPublishersRecordIsAProblemADayAheadUntilItIsRenewed() throws IOException {
    renew(48, TTL);
    SiteCache cache = follower();
    passHours(23);
    assertAllServe(cache, first);

    passHours(1);
    assertThat(cache.report().problems())
        .singleElement()
        .asString()
        .contains(
            publisher.name + " expires at 2030-01-03T00:00:00Z", "Bring its publisher online");

    renew(48, TTL);
    skip(TTL);
    assertAllServe(cache, first);
  }

  @ParameterizedTest(name = "for {0} hours, with a TTL of {1} minutes")
  @CsvSource({"48, 5", "48, 1440", "24, 5", "24, 1440", "8, 60"})
  void aPublisherThatRenewsEveryFourHoursIsNoProblemUntilItStops(int lifetime, int ttlMinutes)
      throws IOException {
    Duration ttl = Duration.ofMinutes(ttlMinutes);
    renew(lifetime, ttl);
    SiteCache cache = follower();
    passHours(4);

    for (int hour = 0; hour < 72; hour++) {
      if (hour % 4 == 0) {
        renew(lifetime, ttl);
      }
      passHours(1);
      assertAllServe(cache, first);
    }

    passHours(lifetime - 5);
    assertWarns(cache);
  }

  @Test
  void aRecordThatIsFoundLateInItsLifeIsNotTakenForAShortOne() throws IOException {
    renew(48, TTL);
    SiteCache cache = follower();
    cache.stop();
    passHours(4);
    renew(48, TTL);
    passHours(28);

    cache.start();
    run(5);

    assertWarns(cache);
  }

  @Test
  void givingTheCacheTheKeyEndsTheProblem() throws IOException {
    renew(12, TTL);
    SiteCache cache = follower();
    assertWarns(cache);

    add(cache, BLOG, publisher.key.encode()).join();
    run(2);

    assertAllServe(cache, first);
    assertPublished(publisher.name, first, 1);
    assertThat(onDht(publisher.name).expiry()).isAfter(instant().plus(Duration.ofDays(364)));
  }
}
