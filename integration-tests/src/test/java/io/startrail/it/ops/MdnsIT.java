package io.startrail.it.ops;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Host;
import io.startrail.it.harness.OnEachHost;
import io.startrail.testbed.internet.Lan;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Either side's finding the other makes a connection, so each half is tried where only it can. */
class MdnsIT extends OnEachHost {
  @Test
  void findsKuboAndIsFoundByItOnceTheSwitchIsOn() throws Exception {
    Lan lan = lab.internet().lan();
    Machine cachesMachine = lan.machine();
    Machine cannotDial = lan.machine();
    Machine cannotBeDialled = lan.machine();
    dropNewConnections(cannotDial, "output");
    dropNewConnections(cannotBeDialled, "input");
    List<Kubo> kubos =
        List.of(lab.kubo(cannotDial).mdns().start(), lab.kubo(cannotBeDialled).mdns().start());
    Host host = lab.host(kind, cachesMachine).setting("Debug", true).start();
    assertThat(host.process().stderr()).doesNotContain("mDNS speaks");

    host.repo().set("Discovery.MDNS.Enabled", true);

    for (Kubo kubo : kubos) {
      await("a connection").until(() -> kubo.peers().contains(host.id().toString()));
    }
    host.process().awaitOutput("debug: mDNS found " + kubos.get(0).id());
    host.agent().awaitReach("lan_only");
  }

  private static void dropNewConnections(Machine machine, String hook) throws Exception {
    machine.script(
        """
        nft add table inet mdns
        nft add chain inet mdns one_way '{ type filter hook %s priority 0; }'
        nft add rule inet mdns one_way tcp dport 4001 'tcp flags & (syn | ack) == syn' drop
        """
            .formatted(hook));
  }
}
