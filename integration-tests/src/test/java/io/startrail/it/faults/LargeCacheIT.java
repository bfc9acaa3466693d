package io.startrail.it.faults;

import static io.startrail.it.harness.Wait.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Start-up on a large cache against one of half its size. Times are printed, never asserted. */
class LargeCacheIT {
  private static final int LARGE = Integer.getInteger("it.blocks", 40_000);

  /**
   * Tables grow in steps, and a new JVM's heap varies by half a megabyte while it loads classes.
   * Quadratic growth would give 3.
   */
  private static final double TOLERANCE = 1.5;

  private record StartUp(long listeningMillis, long indexedMillis, long heapBytes) {}

  @RegisterExtension final Lab lab = new Lab();
  private int written;

  @Test
  void memoryGrowsNoFasterThanTheBlockCount() throws Exception {
    // The window's memory does not depend on the cache, and would only hide the index.
    HostBuilder builder = lab.host(HostKind.EMBEDDED).setting("Popularity.MemoryMax", "64KiB");
    StartUp empty = startWith(1, builder);
    StartUp half = startWith(LARGE / 2, builder);
    StartUp large = startWith(LARGE, builder);

    long firstHalf = half.heapBytes() - empty.heapBytes();
    long secondHalf = large.heapBytes() - half.heapBytes();
    System.out.printf(
        "twice the blocks: %.2fx to listen, %.2fx to index, %.2fx the index's heap%n",
        (double) large.listeningMillis() / half.listeningMillis(),
        (double) large.indexedMillis() / half.indexedMillis(),
        (double) (firstHalf + secondHalf) / firstHalf);
    assertThat(secondHalf).isPositive().isLessThan((long) (TOLERANCE * firstHalf));
  }

  private StartUp startWith(int blocks, HostBuilder builder) throws Exception {
    while (written < blocks) {
      Repos.putInCache(builder.repo(), block(written++));
    }
    long start = System.nanoTime();
    Host host = builder.startWithoutWaitingForCache();
    long listening = System.nanoTime();
    host.agent().awaitMetric("startrail_cache_loaded", loaded -> loaded == 1);
    long indexed = System.nanoTime();

    host.agent().awaitMetric("startrail_cache_blocks", held -> held == blocks);
    // The first announcement lists every block, and drops that list when no DHT server answers.
    host.agent().awaitMetric("startrail_provides_total", "failed", failed -> failed > 0);
    host.agent().awaitMetric("startrail_queued_provides", queued -> queued == 0);
    long heap = Resources.of(host, lab).heapBytes();
    byte[] last = block(blocks - 1);
    assertThat(Peers.reader(host, lab).get(Cid.ofRaw(last), PATIENCE).join()).isEqualTo(last);
    host.stop();

    var startUp = new StartUp((listening - start) / 1_000_000, (indexed - start) / 1_000_000, heap);
    System.out.println(blocks + " blocks: " + startUp);
    return startUp;
  }

  private static byte[] block(int index) {
    return Content.random(index, 32);
  }
}
