package io.startrail.it.kubo;

import static io.startrail.it.harness.Wait.PATIENCE;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.testbed.kubo.Kubo;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Counts the round trips in which new Kubos read a file from a new cache, and from a Kubo. */
class FirstReadBenchmark extends OnEachHost {
  /** Long, so that the processor's share is small. */
  private static final Duration ROUND_TRIP = Duration.ofMillis(Long.getLong("it.roundTrip", 400));

  private static final Duration WARM_UP = Duration.ofSeconds(10);
  private static final int READERS = 4;
  private static final byte[] FILE = Content.random(1, 3_000_000);
  private static final int BLOCKS = 13;

  @Test
  void count() throws Exception {
    Kubo origin = lab.kubo(lab.internet().publicMachine()).dhtClient().start();
    String root = origin.add(FILE);
    Host cache =
        lab.host(kind, lab.internet().publicMachine())
            .withUsualJvm()
            .setting("Sites", List.of(Map.of("Root", root, "Origins", List.of(origin.address()))))
            .start();
    cache.agent().awaitMetric("startrail_cache_blocks", blocks -> blocks >= BLOCKS);
    Thread.sleep(WARM_UP.toMillis());

    for (int i = 0; i < READERS; i++) {
      read("cache", cache.address(), cache.process().process(), root);
      read("Kubo", origin.address(), origin.process(), root);
    }
  }

  private void read(String name, String address, Process server, String root) throws Exception {
    Kubo reader =
        lab.kubo(lab.internet().publicMachine())
            .servingNothing()
            .set("Routing.Type", "none")
            .set("Internal.Bitswap.BroadcastControl.Enable", false)
            .start();
    try (DelayingProxy proxy = new DelayingProxy(address, ROUND_TRIP.dividedBy(2))) {
      Duration cpuBefore = cpuOf(server);
      long start = System.nanoTime();
      reader.connect(proxy.address());
      double identified = roundTripsSince(start);
      long cpu = cpuOf(server).minus(cpuBefore).toMillis();
      reader.getBlock(root).get(PATIENCE.toSeconds(), SECONDS);
      double first = roundTripsSince(start);
      assertThat(KuboDht.read(reader, root)).isEqualTo(FILE);
      System.out.printf(
          "%-5s identified %.2f (%d ms of CPU), root %.2f, file %.2f round trips%n",
          name, identified, cpu, first, roundTripsSince(start));
    }
    reader.stop();
  }

  private static Duration cpuOf(Process process) {
    return process.info().totalCpuDuration().orElseThrow();
  }

  private static double roundTripsSince(long start) {
    return (System.nanoTime() - start) / (double) ROUND_TRIP.toNanos();
  }
}
