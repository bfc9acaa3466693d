package io.startrail.it.helia;

import static io.startrail.it.harness.HeliaPeer.Role.DHT_CLIENT;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.DiskWatch;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.Metrics;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;

class StorageCapIT extends Scenario {
  private static final int BLOCK = 400_000;

  /** Ten blocks, and room for their directories and rounding, but not for another. */
  private static final long CAP = 10 * BLOCK + 250_000;

  private static final long WATERMARK = 6 * BLOCK;

  private Host host;
  private HeliaPeer origin;
  private Crowd crowd;
  private int published;

  @Test
  void pinsStopAtTheWatermarkAndCooledBlocksMakeWay() throws Exception {
    host =
        host()
            .setting("StorageMax", CAP)
            .setting("PinWatermark", 60)
            .setting("Popularity.Hop", "1s")
            .start();
    DiskWatch disk = new DiskWatch(lab, host.repo());
    origin = peerOf(host);
    crowd = Crowd.at(host, DHT_CLIENT, lab);

    List<Cid> early = publish(10);
    askUntil(early, () -> cached(early) == 10 && pinnedBytes() == WATERMARK);
    await("the pins to lapse").until(() -> pinnedBytes() == 0);
    assertThat(cached(early)).as("cooled blocks stay while there is room").isEqualTo(10);

    List<Cid> late = publish(8);
    askUntil(late, () -> cached(late) == 8 && pinnedBytes() == WATERMARK);
    assertThat(cached(early)).isEqualTo(2);

    List<Cid> tooMany = publish(20);
    askUntil(tooMany, () -> cached(tooMany) >= 4 && pinnedBytes() == WATERMARK);
    assertThat(disk.peakBytes()).isEqualTo(10L * BLOCK);
  }

  private List<Cid> publish(int count) throws Exception {
    List<Cid> cids = new ArrayList<>();
    while (cids.size() < count) {
      cids.add(origin.putBlock(Content.random(published++, BLOCK)));
    }
    return cids;
  }

  /** Keeps the blocks popular for as long as it takes. */
  private void askUntil(List<Cid> cids, Callable<Boolean> done) {
    await("a crowd for " + cids.size() + " blocks")
        .until(
            () -> {
              cids.forEach(crowd::asksForProviders);
              return done.call();
            });
  }

  private long cached(List<Cid> cids) {
    return cids.stream().filter(host.repo()::caches).count();
  }

  /** Also checks the limits, at every look. */
  private long pinnedBytes() throws Exception {
    Metrics metrics = host.agent().metrics();
    assertThat(metrics.get("startrail_cache_bytes")).isLessThanOrEqualTo(CAP);
    assertThat(metrics.get("startrail_pinned_bytes")).isLessThanOrEqualTo(WATERMARK);
    return metrics.get("startrail_pinned_bytes");
  }
}
