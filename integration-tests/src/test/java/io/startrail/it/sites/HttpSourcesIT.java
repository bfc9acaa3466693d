package io.startrail.it.sites;

import static io.startrail.it.harness.Wait.await;
import static io.startrail.it.sites.SiteStatus.awaitSite;
import static io.startrail.it.sites.SiteStatus.awaitWhole;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.startrail.bitswap.Cid;
import io.startrail.it.gateway.Nginx;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.NameServer;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.harness.Wait;
import io.startrail.testbed.internet.Internet;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.KuboBuilder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** Sites that come from a real Kubo's gateway, and are found by a real Kubo's /routing/v1. */
class HttpSourcesIT extends OnEachHost {
  private static final String NAME = "pins.example.org";
  private static final String ON_LOOPBACK = "/ip4/127.0.0.1/tcp/8080";

  @Test
  void aSiteWhoseProviderSpeaksOnlyHttpAndIsKnownOnlyToARouter() throws Exception {
    Kubo router =
        lab.kubo(lab.internet().publicMachine())
            .set("Addresses.Gateway", "/ip4/0.0.0.0/tcp/8080")
            .set("Gateway.ExposeRoutingAPI", true)
            .start();
    KuboDht dht = new KuboDht(lab, List.of(router), "wan");
    Nginx nginx = tlsProxy();
    Kubo provider = dht.join(httpOnly(nginx));
    Pages pages = new Pages(lab).with("video", 1, 3_000_000);
    for (int i = 0; i < 300; i++) {
      pages.with("posts/%d/%d.html".formatted(i % 10, i), 10 + i, 2000);
      pages.with("sharded/%d.png".formatted(i), 1000 + i, 2000);
    }
    String root = pages.addTo(provider, "--max-directory-links=100", "--max-hamt-fanout=16");
    provider.provide(root);
    provider.cli("name", "publish", root);
    String name = "/ipns/" + provider.cli("id", "-f", "<id>", "--peerid-base=base36");

    Host cache =
        lab.host(kind, lab.internet().publicMachine())
            .jvmFlags(nginx.jvmFlags())
            .config("Routing.DelegatedRouters", List.of("auto", urlOf(router.machine())))
            .setting("Sites", List.of(name))
            .start();

    awaitWhole(cache, name, root);
    assertThat(cache.metric("startrail_http_fetched_bytes_total"))
        .isEqualTo(cache.metric("startrail_fetched_bytes_total"))
        .isBetween(pages.bytes(), pages.bytes() * 3 / 2);
    assertThat(cache.metric("startrail_http_fetches_total", "failed")).isZero();
    long cars = cache.metric("startrail_http_fetches_total", "car");
    long blocks = cache.metric("startrail_http_fetches_total", "block");
    System.out.printf("601 files took %d CARs and %d single blocks%n", cars, blocks);
    assertThat(cars + blocks).as("requests for 601 files").isLessThan(100);

    provider.stop();
    router.connect(cache.address());
    router.pin(root).get(Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }

  @Test
  void aGatewayInTheDhtIsUsedAndASiteThatCannotBeFetchedSaysWhy() throws Exception {
    KuboDht dht = KuboDht.ofPublicServers(lab, 1);
    Nginx nginx = tlsProxy();
    Kubo provider = dht.join(httpOnly(nginx));
    Kubo gone = dht.client();
    String served = dht.publish(provider, Content.random(1, 600_000));
    String lost = dht.publish(provider, Content.random(2, 1000));
    gone.provide(gone.add(Content.random(2, 1000)));
    await("both records").until(() -> dht.servers().get(0).findProviders(lost).size() == 2);
    provider.cli("pin", "rm", lost);
    provider.cli("block", "rm", lost);
    gone.stop();
    String unknown = Cid.ofRaw(new byte[1]).toString();
    String closedRouter = urlOf(gone.machine());

    Host cache =
        SiteStatus.cacheOn(dht, kind)
            .jvmFlags(nginx.jvmFlags())
            .setting("DelegatedRouters", List.of(closedRouter))
            .setting("Sites", List.of(served, lost, unknown))
            .start();

    awaitWhole(cache, "/ipfs/" + served, served);
    assertThat(cache.metric("startrail_http_fetched_bytes_total")).isGreaterThan(600_000);
    assertThat(problemOf(cache, lost, "2 providers were found in the DHT"))
        .contains("https://" + NAME + ": it answered with HTTP status 404")
        .containsPattern(gone.id() + ": it cannot be dialled: [^;]*refused")
        .doesNotContain("Exception");
    assertThat(problemOf(cache, unknown, "no provider was found in the DHT or"))
        .contains(closedRouter + " (which failed: cannot connect to " + gone.machine().ip());
  }

  @Test
  void anOriginsUrlMayBePrivateAndARedirectFromOutsideMayNot() throws Exception {
    Machine machine = lab.internet().publicMachine();
    Kubo beside = withGateway(machine).set("Addresses.Swarm", List.of()).start();
    Pages pages = new Pages(lab).with("index.html", 1, 5000).with("large", 2, 2_500_000);
    String root = pages.addTo(beside, "--cid-version=1");
    String other = beside.add(Content.random(3, 1000));
    String local = "http://127.0.0.1:8080";

    Host cache =
        lab.host(kind, machine)
            .setting(
                "Sites",
                List.of(
                    Map.of("Root", root, "Origins", local),
                    Map.of("Root", other, "Origins", publicRedirectTo(local))))
            .start();

    awaitWhole(cache, "/ipfs/" + root, root);
    problemOf(cache, other, "it redirects to " + local + ": 127.0.0.1 is a private address");
    assertThat(cache.repo().caches(Cid.parse(other))).isFalse();
  }

  private Nginx tlsProxy() throws IOException {
    Nginx nginx = Nginx.start(lab, lab.internet().publicMachine(), NAME);
    NameServer.withAddress(lab, NAME, nginx.machine().ip());
    return nginx;
  }

  private KuboBuilder withGateway(Machine machine) throws IOException {
    return lab.kubo(machine)
        .set("Addresses.Gateway", ON_LOOPBACK)
        .set("Gateway.NoFetch", true)
        .set("Gateway.NoDNSLink", true)
        .set("Bitswap.ServerEnabled", false);
  }

  /** As a pinning service: its records have only the address of its gateway. */
  private KuboBuilder httpOnly(Nginx nginx) throws IOException {
    return withGateway(nginx.machine())
        .dhtClient()
        .set("Addresses.Announce", List.of("/dns4/" + NAME + "/tcp/443/tls/http"));
  }

  /** Gives the URL of a server on the test's internet that redirects every request. */
  private String publicRedirectTo(String target) throws IOException {
    HttpServer server = HttpServer.create(new InetSocketAddress(Internet.NAME_SERVER, 0), 0);
    server.createContext(
        "/",
        exchange -> {
          exchange.getResponseHeaders().add("Location", target + exchange.getRequestURI());
          exchange.sendResponseHeaders(302, -1);
          exchange.close();
        });
    server.start();
    lab.afterTest(() -> server.stop(0));
    return "http://" + Internet.NAME_SERVER + ":" + server.getAddress().getPort();
  }

  private static String urlOf(Machine machine) {
    return "http://" + machine.ip() + ":8080";
  }

  /** Waits for one with this text, as an earlier try may have come before the node had joined. */
  private static String problemOf(Host cache, String root, String text) {
    String problem =
        awaitSite(cache, "/ipfs/" + root, site -> site.at("/problems/0").asText().contains(text))
            .at("/problems/0")
            .asText();
    System.out.println(problem);
    return problem;
  }
}
