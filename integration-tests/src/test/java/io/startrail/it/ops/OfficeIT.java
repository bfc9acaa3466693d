package io.startrail.it.ops;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.testbed.internet.Lan;
import io.startrail.testbed.kubo.Kubo;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** Six Kubos and a cache behind one NAT. Only mDNS tells them of each other. */
class OfficeIT extends OnEachHost {
  private static final int KUBOS = 6;
  private static final byte[] FILE = Content.random(1, 3_000_000);

  /**
   * A Kubo that waits half a second for a block calls in the origin too, and a loaded machine makes
   * any server that slow. So the origin stays only on request, for a run on an idle machine.
   */
  private static final boolean ORIGIN_STAYS = Boolean.getBoolean("it.originStays");

  @Test
  void aFileThatTwoHaveReadAndDroppedReachesTheOthersWithoutTheUplink() throws Exception {
    KuboDht internet = KuboDht.ofPublicServersWithoutLimits(lab, 2);
    Kubo origin = internet.client();
    String root = internet.publish(origin, FILE);
    Lan office = lab.internet().lan();
    // Some are there before the cache, and some come after it.
    List<Kubo> kubos = new ArrayList<>();
    addKubos(kubos, KUBOS / 2, internet, office);
    Host cache =
        lab.host(kind, office.machine())
            .bootstrap(internet.addresses())
            .config("Discovery.MDNS.Enabled", true)
            .start();
    addKubos(kubos, KUBOS, internet, office);
    for (Kubo kubo : kubos) {
      await("Kubo finds the cache").until(() -> kubo.peers().contains(cache.id().toString()));
    }

    readTogether(kubos.subList(0, 2), root);
    cache.agent().awaitMetric("startrail_cache_bytes", bytes -> bytes > FILE.length);
    drop(kubos.get(0));
    drop(kubos.get(1));
    if (!ORIGIN_STAYS) {
      origin.stop();
    }
    long overUplink = office.bytesReceived();
    long served = cache.metric("startrail_served_bytes_total");
    // One at a time, and each drops it again, so that only the cache can be the source.
    for (Kubo reader : kubos.subList(2, KUBOS)) {
      assertThat(KuboDht.read(reader, root)).isEqualTo(FILE);
      drop(reader);
    }

    long again = office.bytesReceived() - overUplink;
    System.out.printf("uplink: %d bytes for two readers, then %d for four%n", overUplink, again);
    assertThat(again).as("DHT traffic, and not one block").isLessThan(250_000);
    cache
        .agent()
        .awaitMetric("startrail_served_bytes_total", now -> now - served >= 4L * FILE.length);
    assertThat(cache.metric("startrail_problems")).as("NAT is no problem for a LAN").isZero();
  }

  private void addKubos(List<Kubo> kubos, int upTo, KuboDht internet, Lan office) throws Exception {
    while (kubos.size() < upTo) {
      kubos.add(internet.join(lab.kubo(office.machine()).dhtClient().mdns()));
    }
  }

  private static void drop(Kubo reader) throws Exception {
    reader.collectGarbage();
    assertThat(reader.call("repo/stat").get(0).path("RepoSize").asLong())
        .isLessThan(FILE.length / 2);
  }

  private static void readTogether(List<Kubo> readers, String root) throws Exception {
    for (var read : readers.stream().map(reader -> reader.cat(root)).toList()) {
      assertThat(read.get(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isEqualTo(FILE);
    }
  }
}
