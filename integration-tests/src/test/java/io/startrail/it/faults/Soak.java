package io.startrail.it.faults;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import io.startrail.bitswap.Cid;
import io.startrail.it.gateway.Web;
import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.sites.ChangingSite;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.Test;

/**
 * A small heap, peers that come and go, files passing through a full cache, and sites that change
 * and are read at the gateway. It is run by name: -Dit.test=Soak, with -Dit.minutes for another
 * length than 30.
 */
class Soak extends OnEachHost {
  private static final int MINUTES = Integer.getInteger("it.minutes", 30);
  private static final Duration ROUND = Duration.ofSeconds(12);
  private static final long CAP = 48_000_000;
  private static final int LARGEST_FILE = 6_000_000;
  private static final int ROUNDS_PER_KUBO = 4;

  /** More provider records than either host keeps in this heap. */
  private static final int RECORDS = 25_000;

  private static final int ROUNDS_PER_ABSENCE = 5;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record File(String root, byte[] bytes) {}

  private final SplittableRandom random = new SplittableRandom(Long.getLong("it.seed", 1));
  private final List<Resources> samples = new ArrayList<>();
  private final List<ChangingSite> sites = new ArrayList<>();
  private Host host;
  private Web gateway;
  private Kubo publisher;
  private int requests;
  private KuboDht dht;
  private Kubo origin;
  private Kubo stayingKubo;
  private Kubo passingKubo;
  private HeliaPeer stayingHelia;
  private int reads;
  private long bytesRead;
  private long peakDisk;

  @Test
  void nothingIsWrongAndNothingGrows() throws Exception {
    startNetwork();
    long start = System.nanoTime();
    int round = 0;
    for (; samples.size() < MINUTES; round++) {
      long roundEnd = System.nanoTime() + ROUND.toNanos();
      passOneFile(round);
      updateOneSite(round);
      peakDisk = Math.max(peakDisk, BlockFolder.of(host.repo()).diskBytes());
      assertThat(peakDisk).isLessThanOrEqualTo(CAP);
      // Not a wait: it paces the load.
      TimeUnit.NANOSECONDS.sleep(roundEnd - System.nanoTime());
      if (TimeUnit.NANOSECONDS.toMinutes(System.nanoTime() - start) > samples.size()) {
        sample();
      }
    }
    System.out.printf(
        "%s: %d files, %d reads of %d bytes, %d blocks evicted, at most %d bytes of disk under a cap of %d%n",
        kind,
        round,
        reads,
        bytesRead,
        host.metric("startrail_evictions_total", "room"),
        peakDisk,
        CAP);
    System.out.printf(
        "%s: %d versions of sites, %d requests at the gateway%n",
        kind, sites.stream().mapToInt(ChangingSite::versions).sum(), requests);

    assertThat(host.process().output()).doesNotContain("OutOfMemoryError");
    assertThat(host.metric("startrail_evictions_total", "corrupt")).isZero();
    assertThat(peakDisk).as("the cache was full").isGreaterThan(CAP - LARGEST_FILE);
    assertAll(
        () -> assertFlat("heap", Resources::heapBytes, 300_000),
        () -> assertFlat("descriptors", Resources::descriptors, 4),
        () -> assertFlat("streams", Resources::streams, 6),
        () -> assertFlat("threads", Resources::threads, 4));
  }

  private void startNetwork() throws Exception {
    dht = KuboDht.ofPublicServers(lab, 1);
    publisher = dht.client();
    for (String key : List.of("one", "two")) {
      sites.add(new ChangingSite(dht, publisher, key, random));
    }
    Machine machine = lab.internet().publicMachine();
    host =
        lab.host(kind, machine)
            .bootstrap(dht.addresses())
            // A full collection would otherwise leave up to 5% of dead objects in the count.
            .jvmFlags("-Xmx128m", "-XX:+ExitOnOutOfMemoryError", "-XX:MarkSweepDeadRatio=0")
            .setting("StorageMax", CAP)
            .setting("Sites", sites.stream().map(ChangingSite::entry).toList())
            .setting("Gateway.Listen", "127.0.0.1:0")
            .start();
    gateway = Web.of(host, machine);
    dht.awaitInRoutingTables(host);
    fillProviderRecords();
    origin = dht.client();
    stayingKubo = reader();
    passingKubo = reader();
    stayingHelia = lab.helia(HeliaPeer.Role.CLIENT).connect(host.address());
  }

  /**
   * A DHT server keeps each record for two days. So only a full table, in which a new record
   * replaces an old one, shows in half an hour whether its memory is bounded.
   */
  private void fillProviderRecords() throws Exception {
    Kubo provider = dht.client();
    Path file = Files.write(lab.directory().resolve("records"), Content.random(0, 16 * RECORDS));
    provider.cli("add", "--chunker=size-16", "--raw-leaves", file.toString());
    await("its records are out")
        .until(
            () ->
                provider.call("provide/stat").get(0).findPath("keys_provided").asInt() >= RECORDS);
    provider.stop();
  }

  private Kubo reader() throws Exception {
    return dht.join(lab.kubo(lab.internet().publicMachine()).dhtClient().servingNothing());
  }

  /** The Helias know only the host, and the Kubos read once the origin has dropped the file. */
  private void passOneFile(int round) throws Exception {
    byte[] bytes =
        Content.random(
            random.nextLong(), random.nextInt(1000, round % 4 == 0 ? 100_000 : LARGEST_FILE));
    File file = new File(dht.publish(origin, bytes), bytes);
    HeliaPeer passingHelia = lab.helia(HeliaPeer.Role.CLIENT).connect(host.address());
    Cid root = Cid.parse(file.root());
    check(file, List.of(stayingHelia.readFile(root), passingHelia.readFile(root)));
    passingHelia.stop();
    origin.call("pin/rm", "arg=" + file.root());
    origin.collectGarbage();

    check(file, List.of(stayingKubo.cat(file.root()), passingKubo.cat(file.root())));
    check(file, List.of(completedFuture(gateway.get("/ipfs/" + file.root()).body())));
    requests++;
    stayingKubo.collectGarbage();
    passingKubo.collectGarbage();
    if (round % ROUNDS_PER_KUBO == ROUNDS_PER_KUBO - 1) {
      passingKubo.stop();
      passingKubo = dht.join(lab.kubo(passingKubo.machine()).dhtClient().servingNothing());
    }
  }

  /** Now and then the publisher is away while Kubo reads the new version. */
  private void updateOneSite(int round) throws Exception {
    ChangingSite site = sites.get(round % sites.size());
    site.update(publisher);
    requests += site.readAt(gateway);
    if (round % ROUNDS_PER_ABSENCE == 0) {
      publisher.stop();
      site.readBy(passingKubo);
      publisher = publisher.restart();
      await("the publisher is back").until(() -> !publisher.routingTable("wan").isEmpty());
    }
  }

  private void check(File file, List<CompletableFuture<byte[]>> started) throws Exception {
    for (CompletableFuture<byte[]> read : started) {
      byte[] got = read.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
      assertThat(Arrays.mismatch(got, file.bytes()))
          .as("the first wrong byte of %s", file.root())
          .isEqualTo(-1);
      reads++;
      bytesRead += got.length;
    }
  }

  // The histograms show what grew, should anything.
  private void sample() throws IOException {
    String histogram = Resources.histogram(host, lab);
    samples.add(Resources.of(host, histogram));
    Path reports =
        Files.createDirectories(Checkout.root().resolve("integration-tests/target/soak"));
    Files.writeString(reports.resolve(kind + "-" + samples.size() + ".txt"), histogram);
    System.out.printf("%s minute %d: %s%n", kind, samples.size(), samples.get(samples.size() - 1));
  }

  /** The first third warms up. The last third's median may exceed the second's by the slack. */
  private void assertFlat(String name, ToLongFunction<Resources> measure, long slack) {
    long middle = median(samples.subList(MINUTES / 3, 2 * MINUTES / 3), measure);
    long last = median(samples.subList(2 * MINUTES / 3, MINUTES), measure);
    System.out.printf("%s %s: %d, then %d%n", kind, name, middle, last);
    assertThat(middle).as(name).isPositive();
    assertThat(last).as(name).isLessThanOrEqualTo(middle + slack);
  }

  private static long median(List<Resources> part, ToLongFunction<Resources> measure) {
    return part.stream().mapToLong(measure).sorted().toArray()[part.size() / 2];
  }
}
