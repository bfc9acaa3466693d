package io.startrail.it.sites;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.testbed.kubo.Kubo;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SharedSiteIT extends OnEachHost {
  private static final long CACHE_BYTES = 16_000_000;

  @Test
  void threeCachesThatKnowOnlyTheDhtHoldASiteOfTwiceTheSizeOfOne() throws Exception {
    KuboDht dht = KuboDht.ofPublicServers(lab, 2);
    Kubo origin = dht.client();
    Pages pages = new Pages(lab);
    for (int file = 0; file < 60; file++) {
      pages.with("files/" + file + ".bin", file, 500_000);
    }
    String root = pages.addTo(origin);
    String site = "/ipfs/" + root;
    origin.provide(root);
    List<Cid> blocks = origin.cli("refs", "-r", root).lines().map(Cid::parse).toList();
    long sentBefore = origin.machine().bytesSent();

    List<Host> caches = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      caches.add(
          SiteStatus.cacheOn(dht, kind)
              .setting("StorageMax", Long.toString(CACHE_BYTES))
              .setting("Sites", List.of(root))
              .start());
    }
    for (Host cache : caches) {
      SiteStatus.awaitSite(
          cache,
          site,
          report -> SiteStatus.isIn(report, "partial") && report.path("siblings").asInt() == 2);
    }
    await("the caches hold the site among them").until(() -> holdAmongThem(caches, blocks));
    double copies = (double) (origin.machine().bytesSent() - sentBefore) / pages.bytes();
    System.out.printf("RESULT on %s the origin sent %.2f copies%n", kind, copies);
    assertThat(copies).isBetween(1.0, 1.5);

    origin.stop();
    pages.assertAllReadBy(dht.client(), site);
    for (Host cache : caches) {
      assertThat(cache.metric("startrail_cache_bytes")).isLessThanOrEqualTo(CACHE_BYTES);
    }
  }

  private static boolean holdAmongThem(List<Host> caches, List<Cid> blocks) {
    return blocks.stream()
        .allMatch(block -> caches.stream().anyMatch(cache -> cache.repo().caches(block)));
  }
}
