package io.startrail.it.sites;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Host;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.harness.Rounds;
import io.startrail.testbed.kubo.Kubo;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/**
 * Fills and announces sites of 10,000 and 100,000 small files, each on a new cache with a small
 * heap. It prints times and asserts only on counts. Not part of the build: see docs/benchmarks.md.
 */
class LargeSiteBenchmark extends OnEachHost {
  private static final String HEAP = System.getProperty("it.heap", "384m");
  private static final int FILES_PER_DIRECTORY = 10_000;
  private static final Duration PATIENCE = Duration.ofMinutes(20);

  /** The processor time is the cache's alone, and less disturbed by a busy machine. */
  private record Cost(double seconds, double cpuSeconds) {}

  @Test
  void tenTimesTheFiles() throws Exception {
    KuboDht dht = KuboDht.ofPublicServers(lab, 2);
    // Its own announcing of every block would compete with the cache for the processor.
    Kubo origin =
        dht.join(
            lab.kubo(lab.internet().publicMachine()).dhtClient().set("Provide.Enabled", false));
    origin.cli("files", "mkdir", "/site");
    String small = grow(origin, 0, 10_000);
    String large = grow(origin, 10_000, 100_000);

    Cost smallCost = fill(dht, origin, small, 10_000);
    Cost largeCost = fill(dht, origin, large, 100_000);
    System.out.printf(
        "RESULT on %s ten times the files took %.1f times as long, and %.1f times the processor%n",
        kind, largeCost.seconds / smallCost.seconds, largeCost.cpuSeconds / smallCost.cpuSeconds);
  }

  /** A directory at a time, so that no one command runs long. */
  private String grow(Kubo origin, int from, int to) throws Exception {
    for (int first = from; first < to; first += FILES_PER_DIRECTORY) {
      Pages pages = new Pages(lab);
      for (int file = first; file < first + FILES_PER_DIRECTORY; file++) {
        pages.with(file + ".txt", file, 500);
      }
      origin.cli(
          "files", "cp", "/ipfs/" + pages.addTo(origin), "/site/" + first / FILES_PER_DIRECTORY);
    }
    return origin.cli("files", "stat", "--hash", "/site");
  }

  private Cost fill(KuboDht dht, Kubo origin, String root, int files) throws Exception {
    String site = "/ipfs/" + root;
    Host cache =
        SiteStatus.cacheOn(dht, kind)
            .setting("Limits.Memory", "160MiB")
            .hardWorking()
            .jvmFlags("-Xmx" + HEAP, "-XX:+ExitOnOutOfMemoryError")
            .start();
    dht.awaitInRoutingTables(cache);
    cache.reconfigure("Sites", List.of(Map.of("Root", root, "Origins", List.of(origin.address()))));
    double cpuBefore = cpuSecondsOf(cache);
    long start = System.nanoTime();
    await("the site is whole")
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(250))
        .until(
            () -> SiteStatus.of(cache, site),
            report ->
                !report.isMissingNode()
                    && !SiteStatus.isIn(report, "filling")
                    && !SiteStatus.isIn(report, "resolving"));
    Cost cost = new Cost((System.nanoTime() - start) / 1e9, cpuSecondsOf(cache) - cpuBefore);
    SiteStatus.awaitWhole(cache, site, root);
    await("every file is announced")
        .atMost(PATIENCE)
        .pollInterval(Duration.ofSeconds(1))
        .until(() -> cache.metric("startrail_provides_total", "ok") > files);
    long walks = cache.metric("startrail_announce_walks_total");
    System.out.printf(
        "RESULT on %s %d files in a heap of %s: filled in %.1f s (%.1f s of processor), announced after %.1f s in %d walks%n",
        kind, files, HEAP, cost.seconds, cost.cpuSeconds, (System.nanoTime() - start) / 1e9, walks);

    assertThat(walks).isLessThan(files / 10);
    String last =
        origin.cli(
            "resolve", site + "/%d/%d.txt".formatted(files / FILES_PER_DIRECTORY - 1, files - 1));
    cache.stop();
    assertThat(dht.servers().get(0).findProviders(last.substring("/ipfs/".length())))
        .contains(cache.id().toString());
    return cost;
  }

  private static double cpuSecondsOf(Host cache) {
    return Rounds.cpuMillis(cache.process().process()) / 1e3;
  }
}
