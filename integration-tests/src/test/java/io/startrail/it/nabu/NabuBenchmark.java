package io.startrail.it.nabu;

import io.netty.channel.nio.NioEventLoopGroup;
import io.startrail.bitswap.Cid;
import io.startrail.it.faults.Repos;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Wait;
import io.startrail.it.nabu.LoadClient.Request;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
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
  private static final int WARM_UP_ROUNDS = 6;
  private static final int ROUNDS = 15;

  private interface Round {
    double measure(int number) throws Exception;
  }

  @RegisterExtension final Lab lab = new Lab();
  private final NioEventLoopGroup threads = new NioEventLoopGroup(1);

  @BeforeEach
  void stopThreadsAfterwards() {
    lab.afterTest(() -> threads.shutdownGracefully().await());
  }

  // Plain Nabu takes 2 MiB on a stream, which is about 40,000 wants.
  @ParameterizedTest
  @CsvSource({"WANT_HAVE, 20000, bitswap", "GET_PROVIDERS, 4000, dht"})
  void misses(Request request, int perRound, String probe) throws Exception {
    Host plain = nabu().withoutAgent().start();
    Host cache = nabu().start();
    compare(
        request + " misses a second",
        WARM_UP_ROUNDS,
        number -> rate(plain, request, absent(number, perRound), 32),
        number -> rate(cache, request, absent(number, perRound), 32));
    long sent = (long) perRound * (WARM_UP_ROUNDS + ROUNDS);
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
    compare(
        "blocks a second from " + blocks + " of " + size + " bytes",
        WARM_UP_ROUNDS,
        number -> rate(plain, Request.WANT_BLOCK, cids, 8),
        number -> rate(cache, Request.WANT_BLOCK, cids, 8));
    long served = (long) size * blocks * (WARM_UP_ROUNDS + ROUNDS);
    cache.agent().awaitMetric("startrail_served_bytes_total", bytes -> bytes > served * 0.99);
  }

  @Test
  void startUp() throws Exception {
    HostBuilder plain = nabu().withoutAgent();
    HostBuilder cache = nabu();
    compare(
        "milliseconds until the API starts", 1, number -> startUp(plain), number -> startUp(cache));
  }

  private static double startUp(HostBuilder builder) throws IOException, InterruptedException {
    long start = System.nanoTime();
    Child process = builder.launch();
    Wait.await("Nabu's API")
        .pollInterval(Duration.ofMillis(10))
        .until(() -> process.output().contains("Starting RPC API server"));
    double millis = (System.nanoTime() - start) / 1e6;
    process.kill();
    return millis;
  }

  /** With the JVM's usual compiler, which the harness turns down for short tests. */
  private HostBuilder nabu() throws IOException {
    return lab.host(HostKind.NABU)
        .jvmFlags("-XX:TieredStopAtLevel=4", "-XX:-UseSerialGC", "-XX:+UseG1GC");
  }

  private double rate(Host host, Request request, List<Cid> cids, int window) throws Exception {
    return LoadClient.rate(threads.next(), host.address(), request, cids, window);
  }

  private static List<Cid> absent(int round, int count) {
    return LongStream.range(0, count)
        .mapToObj(i -> Cid.ofRaw(Content.random(round * 1_000_000L + i, 16)))
        .toList();
  }

  private static void compare(String measure, int warmUp, Round plain, Round agent)
      throws Exception {
    double[] without = new double[ROUNDS];
    double[] with = new double[ROUNDS];
    double[] ratios = new double[ROUNDS];
    for (int round = 0; round < warmUp + ROUNDS; round++) {
      int slot = Math.max(0, round - warmUp);
      boolean plainFirst = round % 2 == 0;
      double one = (plainFirst ? plain : agent).measure(round);
      double other = (plainFirst ? agent : plain).measure(round);
      without[slot] = plainFirst ? one : other;
      with[slot] = plainFirst ? other : one;
      ratios[slot] = with[slot] / without[slot];
    }
    List.of(without, with, ratios).forEach(Arrays::sort);
    System.out.printf(
        Locale.ROOT,
        "RESULT %s: %.0f without the agent, %.0f with it; ratio %.2f (quartiles %.2f to %.2f)%n",
        measure,
        without[ROUNDS / 2],
        with[ROUNDS / 2],
        ratios[ROUNDS / 2],
        ratios[ROUNDS / 4],
        ratios[3 * ROUNDS / 4]);
  }
}
