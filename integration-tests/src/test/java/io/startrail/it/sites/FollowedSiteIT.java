package io.startrail.it.sites;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.NameServer;
import io.startrail.it.harness.OnEachHost;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

/** A publisher at home, whom nobody can dial, has one site under IPNS and one under DNSLink. */
class FollowedSiteIT extends OnEachHost {
  private static final String DOMAIN = "/ipns/blog.example";

  private Pages underKey;
  private Pages underDomain;
  private String key;
  private String keyRoot;
  private String domainRoot;
  private Child nameServer;

  @Test
  void sitesOutliveTheirPublisherARestartAndTheDhtsServers() throws Exception {
    NameServer.require();
    KuboDht dht = KuboDht.ofPublicServers(lab, 2);
    HostBuilder repo = SiteStatus.cacheOn(dht, kind).setting("SitesOnly", true);
    Host cache = repo.start();
    Kubo home =
        dht.join(
            lab.kubo(lab.internet().lan().machine())
                .dhtClient()
                .set("Peering.Peers", peering(cache)));
    home.connect(cache.address());

    underKey = firstVersion(100);
    underDomain = firstVersion(200);
    publish(home);
    cache.reconfigure(
        "Sites",
        List.of(
            Map.of("Root", key, "Refresh", "1s"), Map.of("Root", "blog.example", "Refresh", "1s")));
    awaitWhole(cache);

    long fetched = cache.metric("startrail_fetched_bytes_total");
    underKey.with("index.html", 1, 3000).with("posts/new.html", 2, 5000);
    underDomain.with("index.html", 3, 3000).with("posts/new.html", 4, 5000);
    publish(home);
    awaitWhole(cache);
    assertThat(cache.metric("startrail_fetched_bytes_total") - fetched).isBetween(16_000L, 40_000L);

    home.stop();
    readEverythingAnew(dht);
    SiteStatus.awaitSite(cache, key, site -> site.path("servedBytes").asLong() >= underKey.bytes());
    assertEachFileWasRead(cache, key, underKey);
    assertEachFileWasRead(cache, "blog.example", underDomain);

    cache.kill();
    for (Kubo server : dht.servers()) {
      server.stop();
    }
    KuboDht successors = KuboDht.ofPublicServers(lab, 1);
    awaitWhole(repo.bootstrap(successors.addresses()).start());
    Kubo successor = successors.servers().get(0);
    await("the record is back on the DHT")
        .ignoreExceptions()
        .until(() -> successor.cli("--offline", "name", "resolve", key).endsWith(keyRoot));
    readEverythingAnew(successors);
  }

  /** Kubo names no paths, so the cache has to tell them from the blocks, in a HAMT too. */
  private static void assertEachFileWasRead(Host cache, String site, Pages pages) throws Exception {
    // The empty file is one block that both sites have, and it counts for only one of them.
    Predicate<String> hasContent = path -> !path.equals("/empty.txt");
    List<String> files =
        pages.files().keySet().stream().map(path -> "/" + path).filter(hasContent).toList();
    await("the paths of " + site)
        .untilAsserted(
            () ->
                assertThat(
                        new ObjectMapper()
                            .readTree(cache.agent().get("/api/sites/show?site=" + site).body())
                            .at("/usage/paths")
                            .findValuesAsText("path"))
                    .filteredOn(hasContent)
                    .containsExactlyInAnyOrderElementsOf(files));
  }

  private Pages firstVersion(int seed) throws IOException {
    Pages pages =
        new Pages(lab)
            .with("index.html", seed, 2000)
            .with("film.bin", seed + 1, 700_000)
            .with("empty.txt", 0, 0);
    for (int post = 2; post < 22; post++) {
      pages.with("posts/" + post + ".html", seed + post, 4000);
    }
    return pages;
  }

  /** One site is added as Kubo does by default, and the other as CIDv1 with a HAMT directory. */
  private void publish(Kubo home) throws Exception {
    keyRoot = underKey.addTo(home);
    key = "/ipns/" + home.cli("name", "publish", "-Q", keyRoot);
    domainRoot =
        underDomain.addTo(
            home, "--cid-version=1", "--max-directory-links=8", "--max-hamt-fanout=8");
    if (nameServer != null) {
      nameServer.kill();
    }
    nameServer = NameServer.withDnsLink(lab, "blog.example", domainRoot);
  }

  private void awaitWhole(Host cache) {
    SiteStatus.awaitWhole(cache, key, keyRoot);
    SiteStatus.awaitWhole(cache, DOMAIN, domainRoot);
  }

  private void readEverythingAnew(KuboDht dht) throws Exception {
    Kubo reader = dht.join(lab.kubo(lab.internet().publicMachine()).dhtClient().servingNothing());
    underKey.assertAllReadBy(reader, key);
    underDomain.assertAllReadBy(reader, DOMAIN);
    reader.stop();
  }

  private static List<Map<String, ?>> peering(Host cache) {
    String address = cache.address().substring(0, cache.address().indexOf("/p2p/"));
    return List.of(Map.of("ID", cache.id().toString(), "Addrs", List.of(address)));
  }
}
