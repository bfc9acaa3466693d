package io.startrail.it.gateway;

import static io.startrail.it.harness.Wait.await;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Tools;
import io.startrail.it.sites.Pages;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.function.ThrowingConsumer;

/**
 * A site under an IPNS key, which only a cache behind the shipped nginx.conf still has. Its
 * publisher has deleted it, and stays as the one DHT server.
 */
record SiteBehindNginx(Pages pages, String root, String key, KuboDht dht, Host cache, Nginx nginx) {
  /** Kubo takes a name under .test for a private one, and keeps it off the public DHT. */
  static final String NAME = "cache.example";

  static final String URL = "https://" + NAME;
  static final int BLOCK_BYTES = 65_536;

  static SiteBehindNginx start(Lab lab, HostKind kind, ThrowingConsumer<HostBuilder> configure)
      throws Throwable {
    Tools.require("nginx", "openssl");
    Kubo publisher = lab.kubo(lab.internet().publicMachine()).set("Provide.Enabled", false).start();
    Pages pages = new Pages(lab).with("index.html", 1, 2000).with("media/film.bin", 2, 3_000_000);
    String root = pages.addTo(publisher, "--cid-version=1", "--chunker=size-" + BLOCK_BYTES);
    String key = publisher.cli("name", "publish", "-Q", "--allow-offline", root);
    List<Cid> blocks = publisher.cli("refs", "-r", root).lines().map(Cid::parse).toList();

    Machine machine = lab.internet().publicMachine();
    HostBuilder builder =
        lab.host(kind, machine)
            .bootstrap(publisher.address())
            .setting("Sites", List.of(Map.of("Root", "/ipns/" + key, "Refresh", "1s")))
            .setting("Gateway.Listen", "127.0.0.1:8080");
    configure.accept(builder);
    Host cache = builder.start();
    Nginx nginx = Nginx.start(lab, machine, NAME);
    await("the site is held").until(() -> blocks.stream().allMatch(cache.repo()::caches));
    await("the name is announced").until(() -> announces(cache));
    publisher.call("pin/rm", "arg=" + root);
    publisher.collectGarbage();
    return new SiteBehindNginx(
        pages, root, key, new KuboDht(lab, List.of(publisher), "wan"), cache, nginx);
  }

  /** Whether one of the cache's addresses leads to nginx. */
  static boolean announces(Host cache) throws Exception {
    return cache.agent().get("/api/status").body().contains("/" + NAME + "/tcp/443/");
  }

  /** The bytes that have left through the gateway. */
  long sentByHttp() throws Exception {
    return cache.metric("startrail_gateway_sent_bytes_total");
  }
}
