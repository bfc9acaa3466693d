package io.startrail.cache.announce;

import static io.startrail.cache.announce.FakeDht.PRIVATE;
import static io.startrail.cache.announce.FakeDht.PUBLIC;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Multihash;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ScheduleFileTest extends AnnouncerCase {
  /** Written by the release with layout 1, two minutes after announcing block 0 and deferring 1. */
  private static final String FIRST_LAYOUT =
      "00000000000000018a391bb7c6e253ad000000000000003c000000000000003c"
          + "e306699d9b6335245fb5749470242670";

  private void restart(List<Multihash> onDisk) {
    announcer.finish();
    wide.records.clear();
    dht.lan.records.clear();
    boot(onDisk);
  }

  @Test
  void aRestartAnnouncesOnlyWhatWasLeftButAllOfItOnTheLan() {
    wide.add(300, PUBLIC);
    dht.lan.add(2, PRIVATE);
    dht.walksLeft = 20;
    List<Multihash> keys = keys(2000);
    boot(keys);
    run(Duration.ofSeconds(30));
    Set<Multihash> left = new HashSet<>(keys);
    left.removeAll(wide.records.keySet());
    assertThat(left.size()).isBetween(100, 1900);

    dht.walksLeft = Integer.MAX_VALUE;
    restart(keys);
    run(SETTLE);
    assertThat(wide.records.keySet()).isEqualTo(left);
    assertThat(dht.lan.records).hasSize(keys.size());

    restart(keys);
    now += Duration.ofHours(24).toNanos();
    run(SETTLE);
    assertThat(wide.records).hasSize(keys.size());
  }

  @Test
  void recordsOnATinyDhtAreNotTrustedAfterARestart() {
    wide.add(1, PUBLIC);
    boot(keys(10));
    run(SETTLE);
    wide.add(100, PUBLIC);
    restart(keys(10));
    run(SETTLE);

    assertThat(wide.records).hasSize(10);
  }

  @Test
  void aBlockStaysDeferredInBothDhtsUnlessItIsIncluded() {
    wide.add(30, PUBLIC);
    dht.lan.add(2, PRIVATE);
    List<Multihash> keys = keys(2);
    boot(keys);
    keys.forEach(key -> announcer.defer(space.index.get(key)));
    run(SETTLE);
    restart(keys);
    announcer.include(space.index.get(keys.get(0)));
    run(SETTLE);

    assertThat(wide.records).containsOnlyKeys(keys.get(0));
    assertThat(dht.lan.records).containsOnlyKeys(keys.get(0));
  }

  @Test
  void theFirstLayoutKeepsWhatWasDeferredAndItsRecordsAreMadeOnceMore() throws IOException {
    Files.write(directory.path().resolve("announced"), HexFormat.of().parseHex(FIRST_LAYOUT));
    now = Duration.ofMinutes(10).toNanos();
    wide.add(30, PUBLIC);
    boot(keys(2));
    run(SETTLE);
    assertThat(wide.records).containsOnlyKeys(key("block 0"));

    restart(keys(2));
    run(SETTLE);
    assertThat(wide.records).isEmpty();
  }

  @Test
  void aDamagedScheduleOnlyCostsARound() throws IOException {
    Files.writeString(
        directory.path().resolve("announced"), "not a schedule, but long enough for one");
    wide.add(30, PUBLIC);
    boot(keys(10));
    run(SETTLE);

    assertThat(wide.records).hasSize(10);
  }
}
