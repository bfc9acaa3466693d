package io.startrail.it.kubo;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.harness.Wait;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** The main job, on default settings: what two Kubos have read outlives them and its origin. */
class OutlivesItsOriginIT extends OnEachHost {
  private static final int LEAF_BYTES = 256 << 10;

  /** Kubo repeats a want after 30 s, which would hide a stall from a longer wait. */
  private static final Duration BEFORE_KUBO_ASKS_AGAIN = Duration.ofSeconds(25);

  /** Every run uses the same four, as a test network has too few addresses for new ones. */
  private record Machines(Machine origin, Machine first, Machine second, Machine third) {}

  private KuboDht dht;

  private Host join(HostBuilder builder) throws Exception {
    dht = KuboDht.ofPublicServers(lab, 2);
    Host host = builder.bootstrap(dht.addresses()).hardWorking().start();
    dht.awaitInRoutingTables(host);
    return host;
  }

  private HostBuilder host() throws IOException {
    return lab.host(kind, newMachine());
  }

  private Machine newMachine() throws IOException {
    return lab.internet().publicMachine();
  }

  /** Its lookups reach the host only once that is in its routing table. */
  private Kubo readerThatKnows(Host host, Machine machine) throws Exception {
    Kubo reader = dht.client(machine);
    await("the reader knows the host")
        .until(() -> reader.routingTable("wan").contains(host.id().toString()));
    return reader;
  }

  /** -Dit.runs repeats the small file, with new Kubos each time. */
  @Test
  void aSmallFileAndALargeOne() throws Exception {
    Host host = join(host());
    Machines machines = new Machines(newMachine(), newMachine(), newMachine(), newMachine());
    for (int run = 1; run <= Integer.getInteger("it.runs", 1); run++) {
      outlive(host, machines, Content.random(run, 3_000_000), BEFORE_KUBO_ASKS_AGAIN);
      System.out.println("run " + run + " passed");
    }
    outlive(host, machines, Content.random(0, 60_000_000), Wait.PATIENCE);
    assertThat(host.metric("startrail_fetches_total", "enough_copies")).isZero();
  }

  private void outlive(Host host, Machines on, byte[] file, Duration patience) throws Exception {
    long before = host.metric("startrail_fetches_total", "stored");
    Kubo origin = dht.client(on.origin);
    String root = dht.publish(origin, file);
    List<Kubo> readers = List.of(readerThatKnows(host, on.first), readerThatKnows(host, on.second));
    List<CompletableFuture<byte[]>> reads =
        readers.stream().map(reader -> reader.cat(root)).toList();
    for (CompletableFuture<byte[]> read : reads) {
      assertThat(read.get(Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS)).isEqualTo(file);
    }
    long all = before + origin.call("refs", "arg=" + root, "recursive=true").size() + 1;
    host.agent().awaitMetric("startrail_fetches_total", "stored", stored -> stored == all);
    for (Kubo reader : readers) {
      reader.stop();
    }
    origin.stop();

    Kubo third = readerThatKnows(host, on.third);
    assertThat(third.cat(root).get(patience.toSeconds(), TimeUnit.SECONDS)).isEqualTo(file);
    third.stop();
  }

  /** The origin lets no connection in, so the lone reader's only way to it is through the cache. */
  @Test
  void theRestOfALargerFileIsFetchedForOneReaderAlone() throws Exception {
    Host host = join(host().setting("Prefetch.Bytes", "1MiB"));
    Kubo atHome =
        dht.join(
            lab.kubo(lab.internet().lan().machine()).dhtClient().set("Provide.Enabled", false));
    atHome.connect(host.address());
    byte[] file = Content.random(1, 40 * LEAF_BYTES);
    String root = atHome.add(file);
    Kubo reader = readerThatKnows(host, newMachine());
    reader.findProviders(root);
    readerThatKnows(host, newMachine()).findProviders(root);
    host.agent().awaitMetric("startrail_prefetched_bytes_total", bytes -> bytes == 4 * LEAF_BYTES);

    assertThat(KuboDht.read(reader, root)).isEqualTo(file);
  }
}
