package io.startrail.it.kubo;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.harness.Wait;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** The main job, on default settings: what two Kubos have read outlives them and its origin. */
class OutlivesItsOriginIT extends OnEachHost {
  private static final int LEAF_BYTES = 256 << 10;

  private KuboDht dht;
  private Kubo origin;

  private Host join(HostBuilder builder) throws Exception {
    dht = KuboDht.ofPublicServers(lab, 2);
    Host host = builder.bootstrap(dht.addresses()).hardWorking().start();
    dht.awaitInRoutingTables(host);
    origin = dht.client();
    return host;
  }

  private HostBuilder host() throws IOException {
    return lab.host(kind, lab.internet().publicMachine());
  }

  /** Its lookups reach the host only once that is in its routing table. */
  private Kubo readerThatKnows(Host host) throws Exception {
    Kubo reader = dht.client();
    await("the reader knows the host")
        .until(() -> reader.routingTable("wan").contains(host.id().toString()));
    return reader;
  }

  @Test
  void aSmallFileAndALargeOne() throws Exception {
    Host host = join(host());
    long blocks = 0;
    Map<String, byte[]> files = new LinkedHashMap<>();
    for (int size : List.of(3_000_000, 60_000_000)) {
      byte[] file = Content.random(size, size);
      String root = dht.publish(origin, file);
      files.put(root, file);
      // New readers for each file, as Kubo asks an earlier source before it asks the DHT.
      List<Kubo> readers = List.of(readerThatKnows(host), readerThatKnows(host));
      List<CompletableFuture<byte[]>> reads =
          readers.stream().map(reader -> reader.cat(root)).toList();
      for (CompletableFuture<byte[]> read : reads) {
        assertThat(read.get(Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS)).isEqualTo(file);
      }
      blocks += origin.call("refs", "arg=" + root, "recursive=true").size() + 1;
      long all = blocks;
      host.agent().awaitMetric("startrail_fetches_total", "stored", stored -> stored == all);
      for (Kubo reader : readers) {
        reader.stop();
      }
    }
    origin.stop();

    Kubo third = dht.client();
    for (Map.Entry<String, byte[]> file : files.entrySet()) {
      assertThat(KuboDht.read(third, file.getKey())).isEqualTo(file.getValue());
    }
    assertThat(host.metric("startrail_fetches_total", "enough_copies")).isZero();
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
    Kubo reader = readerThatKnows(host);
    reader.findProviders(root);
    readerThatKnows(host).findProviders(root);
    host.agent().awaitMetric("startrail_prefetched_bytes_total", bytes -> bytes == 4 * LEAF_BYTES);

    assertThat(KuboDht.read(reader, root)).isEqualTo(file);
  }
}
