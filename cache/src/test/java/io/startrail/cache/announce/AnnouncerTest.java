package io.startrail.cache.announce;

import static io.startrail.cache.announce.FakeDht.PUBLIC;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.port.Provider;
import io.startrail.cache.report.Event;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** What is announced, in which order, and at what cost. */
class AnnouncerTest extends AnnouncerCase {
  @Test
  void aSweepReachesEachKeysClosestLiveServersInFewWalks() {
    wide.dark.addAll(wide.add(400, PUBLIC).subList(0, 100));
    List<Multihash> keys = keys(10_000);
    boot(keys);
    run(SETTLE);

    assertThat(wide.records).hasSize(keys.size());
    assertThat(keys.subList(0, 2000))
        .allMatch(key -> heldByClosest(key, 9) == 9 && heldByClosest(key, 20) > 10);
    assertThat(wide.copies).isEqualTo(12 * keys.size());
    assertThat(wide.walks).isLessThan(60);
    assertThat(count(Event.ANNOUNCE_WALKS)).isEqualTo(wide.walks);
    assertThat(count(Event.PROVIDED)).isEqualTo(keys.size());
  }

  @Test
  void aSitesRootAlsoGoesToTheServersAroundItsClosestEachOnce() {
    wide.add(2000, PUBLIC);
    Multihash root = key("root");
    Multihash other = key("other");
    boot(List.of());
    announcer.announceWidely(hold(root).key());
    announcer.announceNow(hold(other).key());
    run(SETTLE);

    assertThat(heldByClosest(root, 60)).isEqualTo(60);
    assertThat(wide.records.get(root)).hasSizeLessThanOrEqualTo(160);
    assertThat(wide.records.get(other)).hasSize(20);
    assertThat(wide.copies).isEqualTo(wide.records.get(root).size() + 20);
    assertThat(count(Event.PROVIDED)).isEqualTo(2);
  }

  @Test
  void everyKeyCanBeFoundLongBeforeAllCopiesAreOut() {
    wide.add(100, PUBLIC);
    dht.holdsRecordsBack = true;
    List<Multihash> keys = keys(10_000);
    boot(keys);
    run(Duration.ofSeconds(1));
    while (wide.records.size() < keys.size()) {
      assertThat(dht.heldBack).hasSizeBetween(1, 32);
      dht.release();
      turn();
    }

    assertThat(wide.copies).isLessThan(12 * keys.size() / 3);
  }

  @Test
  void laterBatchesReuseWhatTheWalksShowed() {
    wide.add(300, PUBLIC);
    List<Multihash> keys = keys(4000);
    boot(keys.subList(0, 2000));
    run(Duration.ofSeconds(10));
    int walks = wide.walks;
    keys.subList(2000, 4000).forEach(key -> announcer.include(hold(key)));
    run(Duration.ofSeconds(10));

    assertThat(keys).allMatch(key -> heldByClosest(key, 20) > 10);
    assertThat(wide.walks).isLessThan(walks + 3);
  }

  @Test
  void aFewKeysOnALargeNetworkCostAWalkEachAtMost() {
    wide.add(2000, PUBLIC);
    boot(keys(20));
    run(SETTLE);

    assertThat(wide.walks).isLessThanOrEqualTo(20);
    assertThat(keys(20)).allMatch(key -> heldByClosest(key, 12) == 12);
  }

  @Test
  void aNetworkLargerThanTheMapIsSweptAsWell() {
    wide.add(2500, PUBLIC);
    List<Multihash> keys = keys(4000);
    boot(keys);
    run(SETTLE);

    assertThat(wide.walks).isLessThan(500);
    assertThat(keys.subList(0, 300)).allMatch(key -> heldByClosest(key, 20) > 10);
  }

  @Test
  void serversThatHangHoldUpNoKeyThatCanDoWithoutThem() {
    List<PeerId> servers = wide.add(300, PUBLIC);
    wide.hanging.addAll(servers.subList(0, 10));
    List<Multihash> keys = keys(2000);
    boot(keys);
    turn();
    assertThat(wide.records).hasSize(keys.size());
    assertThat(count(Event.PROVIDED))
        .isEqualTo(wide.records.values().stream().filter(at -> at.size() > 10).count())
        .isBetween(1600L, 1999L);

    run(Duration.ofMinutes(4));
    assertThat(count(Event.PROVIDED)).isEqualTo(keys.size());
    assertThat(wide.records.values()).allMatch(holders -> holders.size() == 12);
  }

  @Test
  void recordsAreRenewedOnceACycleAndRootsOnAllTheirServers() {
    wide.add(60, PUBLIC);
    Multihash root = key("root");
    boot(keys(3000));
    follow(hold(root).key());
    run(SETTLE);
    run(Duration.ofHours(24));
    wide.records.clear();
    wide.walks = 0;
    long before = count(Event.PROVIDED);
    run(Duration.ofHours(22));

    assertThat(wide.records.size()).isGreaterThan(2950);
    assertThat(count(Event.PROVIDED) - before).isLessThan(3050);
    assertThat(wide.walks).isLessThan(300);
    assertThat(heldByClosest(root, 20)).isEqualTo(20);
  }

  @Test
  void aDeferredBlockIsAnnouncedAsSoonAsItIsPopular() {
    wide.add(100, PUBLIC);
    boot(List.of());
    HeldBlock child = hold(key("child"));
    announcer.defer(child);
    request(child, 1);
    run(SETTLE);
    assertThat(wide.walks).isZero();

    request(child, 2);
    turn();
    assertThat(heldByClosest(child.key(), 20)).isEqualTo(20);
  }

  @Test
  void aRootThatIsNotHeldYetPassesSlowWalksAndIsAnnouncedOnce() {
    wide.add(100, PUBLIC);
    dht.walksLeft = 0;
    boot(List.of());
    turn();
    List<Multihash> popular = keys(6);
    for (int i = 0; i < popular.size(); i++) {
      request(hold(popular.get(i)), i + 2);
    }
    turn();
    assertThat(dht.walkedTo)
        .containsExactly(popular.get(5), popular.get(4), popular.get(3), popular.get(2));

    Multihash root = key("root");
    announcer.announceNow(root);
    turn();
    assertThat(dht.walkedTo).endsWith(root);

    dht.walksLeft = Integer.MAX_VALUE;
    dht.release();
    turn();
    announcer.announceNow(root);
    request(hold(root), 2);
    run(SETTLE);
    assertThat(dht.walkedTo).hasSize(7).doesNotHaveDuplicates();
    assertThat(wide.copies).isEqualTo(7 * 20);
  }

  @Test
  void aRootThatNoSiteNamesAnyMoreLeavesTheQueue() {
    boot(List.of());
    announcer.announceNow(key("an old version"));
    follow(key("root"));
    run(SETTLE);
    assertThat(announcer.queued()).isOne();

    wide.add(100, PUBLIC);
    run(SETTLE.multipliedBy(5));

    assertThat(wide.records).containsOnlyKeys(key("root"));
  }

  @Test
  void aRootIsAnnouncedOnceMoreWhenTheGatewayGetsAnAddress() {
    wide.add(100, PUBLIC);
    Multihash root = key("root");
    boot(List.of(root));
    follow(root);
    run(SETTLE);
    dht.walkedTo.clear();

    dht.announced = List.of("/dns/cache.example/tcp/4001");
    run(SETTLE);
    assertThat(dht.walkedTo).isEmpty();

    dht.announced = List.of("/dns/cache.example/tcp/443/tls/http");
    run(SETTLE);
    assertThat(dht.walkedTo).containsExactly(root);
  }

  @Test
  void aRootDoesNotWaitForASweep() {
    wide.add(100, PUBLIC);
    dht.holdsRecordsBack = true;
    boot(keys(5000));
    turn();
    dht.holdsRecordsBack = false;
    announcer.announceNow(key("root"));
    turn();

    assertThat(wide.records).containsOnlyKeys(key("root"));
  }

  @Test
  void aHostThatOnlyProvidesIsGivenEachKey() {
    List<Multihash> provided = new ArrayList<>();
    host =
        new QuietHost("cache") {
          @Override
          public CompletableFuture<Void> provide(Multihash key) {
            provided.add(key);
            return super.provide(key);
          }
        };
    List<Multihash> keys = keys(5000);
    boot(keys);
    run(SETTLE);

    assertThat(provided).hasSize(keys.size()).doesNotHaveDuplicates();
    assertThat(count(Event.PROVIDED)).isEqualTo(keys.size());
  }

  @Test
  void aHostThatKnowsOneDhtIsOnThePublicOne() {
    wide.add(100, PUBLIC);
    host =
        new QuietHost("cache") {
          @Override
          public CompletableFuture<List<Provider>> closestPeers(byte[] key) {
            return wide.walk(key);
          }

          @Override
          public CompletableFuture<Void> provideAt(Provider server, List<Multihash> keys) {
            return wide.provideAt(server, keys);
          }
        };
    boot(keys(100));
    run(SETTLE);

    assertThat(keys(100)).allMatch(key -> heldByClosest(key, 20) > 10);
    assertThat(count(Event.PROVIDED)).isEqualTo(100);
    assertThat(count(Event.LAN_PROVIDED) + count(Event.LAN_PROVIDE_FAILED)).isZero();
  }
}
