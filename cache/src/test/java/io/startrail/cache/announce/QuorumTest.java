package io.startrail.cache.announce;

import static io.startrail.cache.announce.FakeDht.PRIVATE;
import static io.startrail.cache.announce.FakeDht.PUBLIC;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.report.Event;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** When a key counts as announced. Each case has a root, a popular block and swept ones. */
class QuorumTest extends AnnouncerCase {
  private final List<Multihash> all = new ArrayList<>(keys(50));

  private void start() {
    boot(all);
    all.addAll(List.of(key("root"), key("popular")));
    follow(hold(key("root")).key());
    request(hold(key("popular")), 2);
  }

  private void assertAllOnMostOfTheirServers() {
    assertThat(all).allMatch(key -> heldByClosest(key, 20) > 10);
  }

  @Test
  void aRecordOnTheLanDoesNotCountForThePublicDht() {
    wide.dark.addAll(wide.add(100, PUBLIC));
    dht.lan.add(1, PRIVATE);
    start();
    run(Duration.ofMinutes(30));
    assertThat(dht.lan.records).containsOnlyKeys(all);
    assertThat(count(Event.LAN_PROVIDED)).isEqualTo(all.size());
    assertThat(count(Event.PROVIDED)).isZero();
    assertThat(wide.walks).isLessThan(50);

    wide.dark.clear();
    run(SETTLE);
    assertAllOnMostOfTheirServers();
    assertThat(count(Event.LAN_PROVIDED)).isEqualTo(all.size());
  }

  @ParameterizedTest(name = "{1} of {0} servers")
  @CsvSource({"20, 1, false", "20, 10, false", "20, 11, true", "2, 1, false", "3, 2, true"})
  void itTakesMostOfTheClosestServers(int servers, int taking, boolean counts) {
    wide.refusing.addAll(wide.add(servers, PUBLIC).subList(taking, servers));
    start();
    run(SETTLE);

    assertThat(wide.records).containsOnlyKeys(all);
    assertThat(count(Event.PROVIDED)).isEqualTo(counts ? all.size() : 0);
  }

  @Test
  void whatTooFewTookIsTriedAgainEverMoreSeldom() {
    wide.refusing.addAll(wide.add(20, PUBLIC).subList(1, 20));
    start();
    run(Duration.ofMinutes(1));
    assertThat(count(Event.PROVIDE_FAILED)).isGreaterThan(3L * all.size());
    run(Duration.ofMinutes(30));
    long before = count(Event.PROVIDE_FAILED);
    run(Duration.ofMinutes(60));
    assertThat(count(Event.PROVIDE_FAILED) - before).isBetween(4L * all.size(), 8L * all.size());

    wide.refusing.clear();
    run(Duration.ofMinutes(11));
    assertAllOnMostOfTheirServers();
    assertThat(count(Event.PROVIDED)).isEqualTo(all.size());
  }

  @Test
  void theOneServerThatAWalkReachedIsNotTheWholeOfALargeDht() {
    List<PeerId> servers = wide.add(100, PUBLIC);
    wide.dark.addAll(servers);
    wide.dark.remove(servers.get(0));
    start();
    run(Duration.ofMinutes(20));
    assertThat(wide.records).isNotEmpty();
    assertThat(count(Event.PROVIDED)).isZero();

    wide.dark.clear();
    run(Duration.ofMinutes(11));
    assertAllOnMostOfTheirServers();
  }

  @Test
  void whatWentToATinyDhtIsAnnouncedAgainOnceThatHasGrown() {
    wide.add(1, PUBLIC);
    start();
    run(Duration.ofMinutes(30));
    assertThat(count(Event.PROVIDED)).isEqualTo(all.size());

    wide.add(200, PUBLIC);
    run(Duration.ofSeconds(10));
    assertAllOnMostOfTheirServers();
    assertThat(heldByClosest(key("root"), 20)).isEqualTo(20);
    int walks = wide.walks;
    run(Duration.ofMinutes(30));
    assertThat(count(Event.PROVIDED)).isEqualTo(2L * all.size());
    assertThat(wide.walks).isEqualTo(walks);
  }

  @Test
  void localPeersThatSpeakThePublicProtocolStandInOnlyUntilPublicOnesAnswer() {
    wide.add(45, PRIVATE);
    start();
    run(SETTLE);
    assertThat(count(Event.PROVIDED)).isEqualTo(all.size());
    assertThat(announcer.isCutOff()).isTrue();

    wide.add(1000, PUBLIC);
    run(SETTLE);
    assertAllOnMostOfTheirServers();
    assertThat(announcer.isCutOff()).isFalse();
  }

  @Test
  void aLanThatAppearsOrIsReplacedGetsTheRecords() {
    wide.add(100, PUBLIC);
    start();
    run(Duration.ofMinutes(10));
    assertThat(announcer.queued()).isZero();
    assertThat(count(Event.LAN_PROVIDE_FAILED)).isZero();

    for (int laptops = 0; laptops < 2; laptops++) {
      PeerId laptop = dht.lan.add(1, PRIVATE).get(0);
      run(Duration.ofSeconds(10));
      assertThat(all).allMatch(key -> dht.lan.records.get(key).contains(laptop));
      dht.lan.dark.add(laptop);
    }
    assertThat(count(Event.PROVIDED)).isEqualTo(all.size());
  }
}
