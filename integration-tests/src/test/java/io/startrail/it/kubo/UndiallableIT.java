package io.startrail.it.kubo;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A node that nobody can dial must not pose as a server of the public DHT. */
class UndiallableIT extends OnEachHost {
  private static final String PUBLIC_DHT = "/ipfs/kad/1.0.0";
  private static final String BITSWAP = "/ipfs/bitswap/1.2.0";

  @Test
  void behindNatANodeServesThePublicDhtOnlyOnceItCanBeDialled() throws Exception {
    KuboDht dht = KuboDht.ofPublicServers(lab, 1);
    Kubo server = dht.servers().get(0);
    // A closed port behind a router that forwards it, and an operator who believes it open.
    Machine cloud = lab.internet().behindOneToOneNat();
    cloud.script(
        """
        nft 'add table ip wall
          add chain ip wall in { type filter hook input priority 0; }
          add rule ip wall in ip daddr %s tcp dport 4001 ct state new drop'
        """
            .formatted(cloud.ip()));
    Host walled =
        lab.host(kind, cloud)
            .bootstrap(dht.addresses())
            .config("Addresses.Announce", List.of("/ip4/" + cloud.publicIp() + "/tcp/4001"))
            .jvmFlags("-Dstartrail.timeScale=15")
            .start();
    await("the operator's word counts at first")
        .until(() -> protocolsOf(walled, server).contains(PUBLIC_DHT));

    Host home = lab.host(kind, lab.internet().lan().machine()).bootstrap(dht.addresses()).start();
    await("Kubo has met it").until(() -> protocolsOf(home, server).contains(BITSWAP));
    if (kind == HostKind.EMBEDDED) {
      assertThat(protocolsOf(home, server)).doesNotContain(PUBLIC_DHT);
    }

    for (Host host : List.of(walled, home)) {
      await("a push withdraws the DHT")
          .until(() -> !protocolsOf(host, server).contains(PUBLIC_DHT));
      await("Kubo's table drops the node")
          .until(() -> !server.routingTable("wan").contains(host.id().toString()));
      assertThat(protocolsOf(host, server)).contains(BITSWAP);
    }

    walled.agent().awaitReach("no");

    cloud.script("nft delete table ip wall");
    dht.awaitInRoutingTables(walled);
    walled.agent().awaitReach("direct");
    assertThat(protocolsOf(home, server)).doesNotContain(PUBLIC_DHT);
  }

  /** Empty until they are connected. */
  private static List<String> protocolsOf(Host host, Kubo asked) throws IOException {
    List<String> protocols = new ArrayList<>();
    if (asked.peers().contains(host.id().toString())) {
      asked
          .call("id", "arg=" + host.id())
          .get(0)
          .path("Protocols")
          .forEach(protocol -> protocols.add(protocol.asText()));
    }
    return protocols;
  }
}
