package io.startrail.it.gateway;

import static io.startrail.it.harness.Wait.await;
import static io.startrail.testbed.kubo.Transport.TCP;
import static io.startrail.testbed.kubo.Transport.WEBSOCKETS;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.NameServer;
import io.startrail.it.harness.Tools;
import io.startrail.it.sites.Pages;
import io.startrail.it.sites.SiteStatus;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.KuboBuilder;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Secure WebSockets between the embedded node and Kubo, with each of them as the server. */
class SecureWebSocketsIT {
  private static final String NAME = "pinning.example";

  @RegisterExtension final Lab lab = new Lab();

  @Test
  void aSiteComesFromAPinningServicesNameAndLeavesByTheNodesOwnCertificate() throws Exception {
    Tools.require("nginx", "openssl");
    Kubo server = lab.kubo(lab.internet().publicMachine()).listenOn(TCP, WEBSOCKETS).start();
    Machine service = lab.internet().publicMachine();
    NameServer.withAddress(lab, NAME, service.ip());
    Nginx nginx = Nginx.start(lab, service, NAME);
    Kubo provider =
        join(
            lab.kubo(service)
                .speakOnly(WEBSOCKETS)
                .set("Addresses.Swarm", List.of("/ip4/127.0.0.1/tcp/4003/ws"))
                .set("Addresses.Announce", List.of("/dns4/" + NAME + "/tcp/443/wss")),
            server);
    Pages pages = new Pages(lab).with("index.html", 1, 2000).with("film", 2, 3_000_000);
    String root = pages.addTo(provider, "--cid-version=1");
    provider.provide(root);

    // The provider does not trust the certificate, so it cannot have dialled the cache.
    String secure = "/tls/sni/" + NAME + "/ws";
    Host cache =
        lab.host(HostKind.EMBEDDED, lab.internet().publicMachine())
            .jvmFlags(nginx.jvmFlags())
            .config("Addresses.Swarm", List.of(TCP.listenAddress(), TCP.listenAddress() + secure))
            .config(
                "Swarm.WebSocketTLS",
                Map.of(
                    "Certificate", nginx.certificate().toString(),
                    "Key", nginx.directory().resolve("privkey.pem").toString()))
            .bootstrap(server.address(TCP))
            .setting("Sites", List.of(root))
            .start();
    SiteStatus.awaitWhole(cache, "/ipfs/" + root, root);
    provider.stop();
    await("the cache's record")
        .until(() -> server.findProviders(root).contains(cache.id().toString()));

    Kubo reader =
        join(
            lab.kubo(lab.internet().publicMachine())
                .speakOnly(WEBSOCKETS)
                .environment("SSL_CERT_FILE", nginx.certificate().toString()),
            server);
    pages.assertAllReadBy(reader, root);
    assertThat(reader.connectionsTo(cache.id().toString()))
        .isNotEmpty()
        .allMatch(address -> address.contains("/tls/") || address.endsWith("/wss"));
  }

  private static Kubo join(KuboBuilder builder, Kubo server) throws Exception {
    Kubo kubo = builder.dhtClient().bootstrap(List.of(server.address(WEBSOCKETS))).start();
    await("Kubo joins").until(() -> kubo.routingTable("wan").contains(server.id()));
    return kubo;
  }
}
