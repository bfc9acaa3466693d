package io.startrail.cache.report;

import static io.startrail.cache.report.Projection.ASSUMED_BLOCK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import org.junit.jupiter.api.Test;

class ProjectionTest {
  private final Stats stats = new Stats(seconds -> {});
  private final Projection projection = new Projection(stats, 1);

  @Test
  void aBlockHitsOnlyAfterThePolicyWouldHaveFetchedIt() {
    request(1, false, 10);
    request(1, true, 10);
    request(1, false, 10);
    request(2, false, 10);
    assertThat(stats.get(Event.PROJECTED_HIT)).isOne();
    assertThat(stats.get(Event.PROJECTED_MISS)).isEqualTo(3);
    assertThat(stats.get(Gauge.PROJECTED_BYTES)).isEqualTo(ASSUMED_BLOCK_BYTES);
  }

  @Test
  void theCapEvictsTheLeastRecentlyAskedFor() {
    request(1, true, 2);
    request(2, true, 2);
    request(1, true, 2);
    request(3, true, 2);
    request(1, false, 2);
    request(2, false, 2);
    assertThat(stats.get(Event.PROJECTED_HIT)).isEqualTo(2);
    assertThat(stats.get(Gauge.PROJECTED_BLOCKS)).isEqualTo(2);
    request(4, true, 0);
    assertThat(stats.get(Gauge.PROJECTED_BYTES)).isZero();
  }

  private void request(int block, boolean wouldFetch, long roomInBlocks) {
    projection.onRequest(
        Cid.ofRaw(new byte[block]).multihash(), wouldFetch, roomInBlocks * ASSUMED_BLOCK_BYTES, 99);
  }
}
