package io.startrail.it.sites;

import static io.startrail.it.harness.Wait.await;
import static io.startrail.testbed.kubo.Transport.QUIC;
import static io.startrail.testbed.kubo.Transport.TCP;
import static io.startrail.testbed.kubo.Transport.WEBSOCKETS;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.Transport;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The embedded node and Kubos that have no TCP. */
class TransportsIT {
  private static final List<String> EVERY_TRANSPORT =
      List.of(TCP.listenAddress(), QUIC.listenAddress(), TCP.listenAddress() + "/ws");

  @RegisterExtension final Lab lab = new Lab();

  private Kubo server;

  private record Site(Kubo provider, Pages pages, String root) {}

  @Test
  void sitesComeFromAndGoToKubosThatHaveOnlyQuicOrOnlyWebSockets() throws Exception {
    server = lab.kubo(lab.internet().publicMachine()).listenOn(Transport.values()).start();
    Site overQuic = publishOver(QUIC, 10);
    Site overWebSockets = publishOver(WEBSOCKETS, 20);
    // The cache listens only on TCP, so the providers cannot have dialled it.
    HostBuilder builder =
        lab.host(HostKind.EMBEDDED, lab.internet().publicMachine())
            .bootstrap(server.address(TCP))
            .setting("Sites", List.of(overQuic.root(), overWebSockets.root()));
    Host cache = builder.start();
    for (Site site : List.of(overQuic, overWebSockets)) {
      SiteStatus.awaitWhole(cache, "/ipfs/" + site.root(), site.root());
      site.provider().stop();
    }

    cache.stop();
    cache = builder.config("Addresses.Swarm", EVERY_TRANSPORT).start();
    assertReadOver(QUIC, "/quic-v1", cache, overWebSockets);
    assertReadOver(WEBSOCKETS, "/ws", cache, overQuic);
  }

  @Test
  void withoutNativeLibrariesTheNodeSaysSoOnceAndRunsOnTcp() throws Exception {
    Kubo provider = lab.kubo(lab.internet().publicMachine()).listenOn(QUIC, TCP).start();
    String root = new Pages(lab).with("index.html", 1, 300_000).addTo(provider, "--cid-version=1");
    List<String> origins = List.of(provider.address(QUIC), provider.address(TCP));

    // Netty has no library for this processor.
    Host cache =
        lab.host(HostKind.EMBEDDED, lab.internet().publicMachine())
            .jvmFlags("-Dos.arch=sparc")
            .config("Addresses.Swarm", EVERY_TRANSPORT)
            .setting("Sites", List.of(Map.of("Root", root, "Origins", origins)))
            .start();

    SiteStatus.awaitWhole(cache, "/ipfs/" + root, root);
    assertThat(cache.process().output())
        .containsOnlyOnce("going without QUIC")
        .doesNotContain("cannot listen", "quic-v1");
  }

  private Kubo joinOver(Transport transport) throws Exception {
    Kubo kubo =
        lab.kubo(lab.internet().publicMachine())
            .speakOnly(transport)
            .dhtClient()
            .bootstrap(List.of(server.address(transport)))
            .start();
    await("Kubo joins").until(() -> kubo.routingTable("wan").contains(server.id()));
    return kubo;
  }

  private Site publishOver(Transport transport, int seed) throws Exception {
    Kubo provider = joinOver(transport);
    Pages pages = new Pages(lab).with("index.html", seed, 2000).with("film", seed + 1, 6_000_000);
    String root = pages.addTo(provider, "--cid-version=1");
    provider.provide(root);
    return new Site(provider, pages, root);
  }

  private void assertReadOver(Transport transport, String suffix, Host cache, Site site)
      throws Exception {
    Kubo reader = joinOver(transport);
    site.pages().assertAllReadBy(reader, site.root());
    assertThat(reader.connectionsTo(cache.id().toString()))
        .isNotEmpty()
        .allMatch(address -> address.endsWith(suffix));
  }
}
