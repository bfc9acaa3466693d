package io.startrail.cache.announce;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.store.Disk;
import io.startrail.cache.store.StateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AnnouncerTest {
  private static final Duration SETTLE = Duration.ofMinutes(2);

  private final List<String> log = new ArrayList<>();
  private CacheDirectory directory;
  private DhtHost dht = new DhtHost(5);
  private Context context;
  private Space space;
  private Announcer announcer;
  private long now;
  private long bootedAt;

  @BeforeEach
  void open(@TempDir Path repo) throws IOException {
    directory = CacheDirectory.open(repo);
  }

  @AfterEach
  void close() throws IOException {
    directory.close();
    assertThat(log).isEmpty();
  }

  private void boot(List<Multihash> onDisk) {
    bootedAt = now;
    Stats stats = new Stats(seconds -> {});
    context =
        new Context(dht, Settings.DEFAULTS, Denylist.NONE, stats, () -> now - bootedAt, log::add);
    space = new Space(Settings.DEFAULTS, 1);
    StateFiles files =
        new StateFiles(new Disk(context.loop, Runnable::run, Runnable::run), directory);
    announcer =
        new Announcer(context, space, files, () -> true, () -> Instant.EPOCH.plusNanos(now));
    onDisk.forEach(this::hold);
  }

  private Held hold(Multihash key) {
    return space.restore(key, 100);
  }

  private void request(Held held, int peers) {
    for (int peer = 0; peer < peers; peer++) {
      space.request(held.key(), peer, context.now());
      announcer.offer(held);
    }
  }

  private void turn() {
    for (int idle = 0; idle < 2; ) {
      idle = context.loop.turn(announcer::tick, announcer::flush) ? 0 : idle + 1;
    }
  }

  private void run(Duration time) {
    long step = Math.max(time.toNanos() / 300, Duration.ofMillis(100).toNanos());
    for (long end = now + time.toNanos(); now < end; now += step) {
      turn();
    }
  }

  private static Multihash key(String name) {
    return Cid.ofRaw(name.getBytes(UTF_8)).multihash();
  }

  private static List<Multihash> keys(int count) {
    return IntStream.range(0, count).mapToObj(i -> key("block " + i)).toList();
  }

  @Test
  void aSweepReachesEachKeysClosestServersInFewWalks() {
    dht = new DhtHost(1000);
    List<Multihash> keys = keys(10_000);
    boot(keys);
    run(SETTLE);

    assertThat(dht.records).hasSize(keys.size());
    for (Multihash key : keys.subList(0, 500)) {
      assertThat(dht.records.get(key)).isEqualTo(Set.copyOf(dht.closestTo(key.toBytes())));
    }
    assertThat(dht.walks).isLessThan(keys.size() / 50);
    assertThat(context.stats.get(Event.ANNOUNCE_WALKS)).isEqualTo(dht.walks);
    assertThat(context.stats.get(Event.PROVIDED)).isEqualTo(keys.size());
  }

  @Test
  void aFewKeysOnALargeNetworkCostAWalkEachAtMost() {
    dht = new DhtHost(2000);
    boot(keys(20));
    run(SETTLE);

    assertThat(dht.walks).isEqualTo(20);
    dht.records.forEach(
        (key, at) -> assertThat(at).isEqualTo(Set.copyOf(dht.closestTo(key.toBytes()))));
  }

  @Test
  void recordsAreRenewedOnceACycleAndStillByRegion() {
    boot(keys(3000));
    run(SETTLE);
    run(Duration.ofHours(24));
    dht.records.clear();
    dht.walks = 0;
    long before = context.stats.get(Event.PROVIDED);
    run(Duration.ofHours(22));

    assertThat(dht.records.size()).isGreaterThan(2950);
    assertThat(context.stats.get(Event.PROVIDED) - before).isLessThan(3050);
    assertThat(dht.walks).isLessThan(300);
  }

  @Test
  void aRestartAnnouncesOnlyWhatWasLeft() {
    dht = new DhtHost(300);
    dht.walksLeft = 20;
    List<Multihash> keys = keys(2000);
    boot(keys);
    run(Duration.ofSeconds(30));
    announcer.finish();
    Set<Multihash> left = new HashSet<>(keys);
    left.removeAll(dht.records.keySet());
    assertThat(left.size()).isBetween(100, 1900);

    now += Duration.ofMinutes(10).toNanos();
    dht = new DhtHost(300);
    boot(keys);
    run(SETTLE);
    assertThat(dht.records.keySet()).isEqualTo(left);

    announcer.finish();
    now += Duration.ofHours(24).toNanos();
    boot(keys);
    run(SETTLE);
    assertThat(dht.records).hasSize(keys.size());
  }

  @Test
  void aDamagedScheduleOnlyCostsARound() throws IOException {
    Files.writeString(
        directory.path().resolve("announced"), "not a schedule, but long enough for one");
    boot(keys(10));
    run(SETTLE);

    assertThat(dht.records).hasSize(10);
  }

  @Test
  void aDeferredBlockIsAnnouncedAsSoonAsItIsPopular() {
    boot(List.of());
    Held child = hold(key("child"));
    announcer.defer(child);
    request(child, 1);
    run(SETTLE);
    assertThat(dht.walks).isZero();

    request(child, 2);
    turn();
    assertThat(dht.providedAlone).containsExactly(child.key());
  }

  @Test
  void aBlockStaysDeferredOverARestartUnlessItIsIncluded() {
    List<Multihash> keys = keys(2);
    boot(keys);
    keys.forEach(key -> announcer.defer(space.get(key)));
    run(SETTLE);
    announcer.finish();
    boot(keys);
    announcer.include(space.get(keys.get(0)));
    run(SETTLE);

    assertThat(dht.records).containsOnlyKeys(keys.get(0));
  }

  @Test
  void aRootThatIsNotHeldYetPassesSlowWalksAndIsAnnouncedOnce() {
    dht.stalling = true;
    boot(List.of());
    turn();
    List<Multihash> popular = keys(6);
    for (int i = 0; i < popular.size(); i++) {
      request(hold(popular.get(i)), i + 2);
    }
    turn();
    assertThat(dht.providedAlone)
        .containsExactly(popular.get(5), popular.get(4), popular.get(3), popular.get(2));

    Multihash root = key("root");
    announcer.announceNow(root);
    turn();
    assertThat(dht.providedAlone).endsWith(root);

    dht.stalling = false;
    List.copyOf(dht.stalled).forEach(walk -> walk.complete(null));
    turn();
    announcer.announceNow(root);
    request(hold(root), 2);
    run(SETTLE);
    assertThat(dht.providedAlone).hasSize(7).doesNotHaveDuplicates();
    assertThat(dht.records).isEmpty();
  }

  @Test
  void whatNoServerTookIsTriedAgain() {
    dht.failing = true;
    boot(keys(100));
    request(hold(key("popular")), 2);
    run(Duration.ofMinutes(10));
    assertThat(dht.walks).isLessThan(150);
    assertThat(context.stats.get(Event.PROVIDED)).isZero();

    dht.failing = false;
    run(SETTLE);
    assertThat(dht.records).hasSize(101);
  }

  @Test
  void aHostWithoutRegionsProvidesEachKey() {
    dht.hasRegions = false;
    List<Multihash> keys = keys(5000);
    boot(keys);
    run(SETTLE);

    assertThat(dht.providedAlone).hasSize(keys.size());
    assertThat(Set.copyOf(dht.providedAlone)).isEqualTo(Set.copyOf(keys));
  }
}
