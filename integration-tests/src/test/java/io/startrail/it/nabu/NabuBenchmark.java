package io.startrail.it.nabu;

import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.startrail.bitswap.Cid;
import io.startrail.it.faults.Repos;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Rounds;
import io.startrail.it.harness.Wait;
import io.startrail.it.nabu.LoadClient.Request;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Nabu with the agent against Nabu without, in alternating rounds. It prints ratios and asserts
 * only on counts. Not part of the build: see docs/benchmarks.md.
 */
class NabuBenchmark {
  private static final Rounds ROUNDS = new Rounds(6, 15);

  @RegisterExtension final Lab lab = new Lab();
  private final MultiThreadIoEventLoopGroup threads =
      new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());

  @BeforeEach
  void stopThreadsAfterwards() {
    lab.afterTest(() -> threads.shutdownGracefully().await());
  }

  @Test
  void missedWants() throws Exception {
    // Plain Nabu takes 2 MiB on a stream, which is about 40,000 wants.
    misses(Request.WANT_HAVE, 20_000, "bitswap");
  }

  @Test
  void missedLookups() throws Exception {
    misses(Request.GET_PROVIDERS, 4000, "dht");
  }

  private void misses(Request request, int perRound, String probe) throws Exception {
    Host plain = nabu().withoutAgent().start();
    Host cache = nabu().start();
    ROUNDS.compare(
        number -> rate(plain, request, absent(number, perRound), 32),
        number -> rate(cache, request, absent(number, perRound), 32),
        request + " misses a second");
    long sent = (long) perRound * ROUNDS.total();
    cache.agent().awaitMetric("startrail_requests_total", probe, counted -> counted > 0);
    long counted = cache.metric("startrail_requests_total", probe);
    System.out.println("RESULT   counted " + counted + " of " + sent);
  }

  @ParameterizedTest
  @CsvSource({"262144, 48", "262144, 400", "4096, 2000"})
  void serving(int size, int blocks) throws Exception {
    Host plain = nabu().withoutAgent().start();
    HostBuilder withCache = nabu();
    List<Cid> cids = new ArrayList<>();
    for (int i = 0; i < blocks; i++) {
      byte[] block = Content.random(i, size);
      cids.add(Repos.putInCache(withCache.repo(), block));
      new Daemon(plain).put(block);
    }
    Host cache = withCache.start();
    ROUNDS.compare(
        number -> rate(plain, Request.WANT_BLOCK, cids, 8),
        number -> rate(cache, Request.WANT_BLOCK, cids, 8),
        "blocks a second from " + blocks + " of " + size + " bytes");
    long served = (long) size * blocks * ROUNDS.total();
    cache.agent().awaitMetric("startrail_served_bytes_total", bytes -> bytes > served * 0.99);
  }

  @Test
  void startUp() throws Exception {
    HostBuilder plain = nabu().withoutAgent();
    HostBuilder cache = nabu();
    new Rounds(1, 15)
        .compare(number -> startUp(plain), number -> startUp(cache), "ms until the API starts");
  }

  private static double[] startUp(HostBuilder builder) throws IOException, InterruptedException {
    long start = System.nanoTime();
    Child process = builder.launch();
    Wait.await("Nabu's API")
        .pollInterval(Duration.ofMillis(10))
        .until(() -> process.output().contains("Starting RPC API server"));
    double millis = (System.nanoTime() - start) / 1e6;
    process.kill();
    return new double[] {millis};
  }

  private HostBuilder nabu() throws IOException {
    return lab.host(HostKind.NABU).withUsualJvm();
  }

  private double[] rate(Host host, Request request, List<Cid> cids, int window) throws Exception {
    return new double[] {LoadClient.rate(threads.next(), host.address(), request, cids, window)};
  }

  private static List<Cid> absent(int round, int count) {
    return LongStream.range(0, count)
        .mapToObj(i -> Cid.ofRaw(Content.random(round * 1_000_000L + i, 16)))
        .toList();
  }
}
