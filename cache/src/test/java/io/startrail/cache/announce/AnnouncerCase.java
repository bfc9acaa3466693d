package io.startrail.cache.announce;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.index.Footprint;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.SurvivedErrors;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.store.Disk;
import io.startrail.cache.store.StateFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** An announcer on a {@link DhtHost}, in virtual time. */
abstract class AnnouncerCase {
  static final Duration SETTLE = Duration.ofMinutes(2);

  private final List<String> log = new ArrayList<>();
  final List<Multihash> followed = new ArrayList<>();
  CacheDirectory directory;
  final DhtHost dht = new DhtHost();
  final FakeDht wide = dht.wide;
  Host host = dht;
  Loop loop;
  Stats stats;
  Space space;
  Announcer announcer;
  long now;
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

  void boot(List<Multihash> onDisk) {
    bootedAt = now;
    followed.clear();
    stats = new Stats(seconds -> {});
    loop = new Loop(() -> now - bootedAt, new SurvivedErrors(stats, log::add));
    LiveSettings live = new LiveSettings(Settings.DEFAULTS, true);
    LiveDenylist denied = new LiveDenylist(Denylist.NONE);

    space = new Space(Settings.DEFAULTS, 1, Footprint.EXACT);
    StateFiles files = new StateFiles(new Disk(loop, Runnable::run, Runnable::run), directory);
    announcer =
        new Announcer(
            loop,
            host,
            live,
            denied,
            stats,
            space.index,
            space.window,
            files,
            () -> true,
            () -> Instant.EPOCH.plusNanos(now));
    onDisk.forEach(this::hold);
  }

  HeldBlock hold(Multihash key) {
    return space.index.restore(key, 100);
  }

  void request(HeldBlock held, int peers) {
    for (int peer = 0; peer < peers; peer++) {
      space.uses.onRequest(held.key(), peer, loop.now());
      announcer.offer(held);
    }
  }

  /** Names a root at every turn from now on, as its site does. */
  void follow(Multihash root) {
    followed.add(root);
    announcer.announceNow(root);
  }

  void turn() {
    followed.forEach(announcer::announceNow);
    for (int idle = 0; idle < 2; ) {
      idle = loop.turn(announcer::tick, announcer::flush) ? 0 : idle + 1;
    }
  }

  void run(Duration time) {
    long step = Math.max(time.toNanos() / 300, Duration.ofMillis(100).toNanos());
    for (long end = now + time.toNanos(); now < end; now += step) {
      turn();
    }
  }

  static Multihash key(String name) {
    return Cid.ofRaw(name.getBytes(UTF_8)).multihash();
  }

  static List<Multihash> keys(int count) {
    return IntStream.range(0, count).mapToObj(i -> key("block " + i)).toList();
  }

  long count(Event event) {
    return stats.get(event);
  }

  /** How many of a key's closest live public servers hold its record. */
  long heldByClosest(Multihash key, int servers) {
    return wide.closestLive(key, servers).stream()
        .filter(wide.records.getOrDefault(key, Set.of())::contains)
        .count();
  }
}
