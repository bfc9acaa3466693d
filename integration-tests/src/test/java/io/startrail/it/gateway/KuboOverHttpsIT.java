package io.startrail.it.gateway;

import static io.startrail.it.gateway.SiteBehindNginx.NAME;
import static io.startrail.it.gateway.SiteBehindNginx.URL;
import static io.startrail.it.harness.HostBuilder.MACHINE_PORT;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.NameServer;
import io.startrail.it.harness.OnEachHost;
import io.startrail.it.nabu.Daemon;
import io.startrail.node.store.FileBlockstore;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.KuboBuilder;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Kubo readers whose firewall lets them reach the cache only by HTTPS. */
class KuboOverHttpsIT extends OnEachHost {
  private static final String ADDRESS = "/dns/" + NAME + "/tcp/443/tls/http";

  private SiteBehindNginx site;

  @Test
  void findTheGatewayInTheDhtOrByAskingIt() throws Throwable {
    site = SiteBehindNginx.start(lab, kind, cache -> cache.setting("Gateway.PublicURL", URL));
    NameServer.withAddress(lab, NAME, site.nginx().machine().ip());
    await("the address is in identify").until(() -> identify().contains(ADDRESS));
    site.cache().agent().awaitMetric("startrail_provides_total", "ok", keys -> keys > 0);

    Kubo reader = site.dht().join(reader().dhtClient());
    readsTheSite(reader, site.root());
    byte[] own = Content.random(3, 5000);
    assertThat(KuboDht.read(reader, putInTheHostsStore(own).toString())).isEqualTo(own);

    KuboBuilder withoutDht =
        reader().set("Routing.Type", "delegated").set("Routing.DelegatedRouters", List.of(URL));
    readsTheSite(withoutDht.start(), "/ipns/" + site.key());

    site.cache().reconfigure("Mode", "observe");
    await("the address is withdrawn").until(() -> !SiteBehindNginx.announces(site.cache()));
    Web gateway = Web.of(site.cache(), site.nginx().machine());
    assertThat(gateway.get("/routing/v1/providers/" + site.root()).statusCode()).isEqualTo(503);
    assertThat(gateway.get("/ipfs/bafkqaaa?format=raw").statusCode()).isEqualTo(503);
  }

  /** A Kubo that knows the gateway asks for nothing by Bitswap, so it must get these there too. */
  private Cid putInTheHostsStore(byte[] block) throws IOException {
    if (kind == HostKind.NABU) {
      return new Daemon(site.cache(), site.nginx().machine().controlIp()).put(block);
    }
    Cid cid = Cid.ofRaw(block);
    new FileBlockstore(site.cache().repo().path().resolve("blocks")).put(cid.multihash(), block);
    return cid;
  }

  private String identify() throws IOException {
    return site.dht().servers().get(0).cli("id", site.cache().id().toString());
  }

  private KuboBuilder reader() throws IOException {
    Machine machine = lab.internet().publicMachine();
    machine.script(
        """
        nft add table ip wall
        nft add chain ip wall out '{ type filter hook output priority 0; }'
        nft add rule ip wall out ip daddr %s tcp dport %d reject with tcp reset
        """
            .formatted(site.nginx().machine().ip(), MACHINE_PORT));
    return lab.kubo(machine)
        .servingNothing()
        .set("Addresses.Swarm", List.of())
        .environment("SSL_CERT_FILE", site.nginx().certificate().toString());
  }

  private void readsTheSite(Kubo reader, String path) throws Exception {
    long before = site.sentByHttp();
    site.pages().assertAllReadBy(reader, path);
    assertThat(site.sentByHttp() - before).isGreaterThan(site.pages().bytes());
    assertThat(reader.peers()).doesNotContain(site.cache().id().toString());
  }
}
