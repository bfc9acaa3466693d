package io.startrail.it.kubo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.Lab;
import io.startrail.testbed.internet.Internet;
import io.startrail.testbed.internet.Lan;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** When this fails, the fault is in the test network and not in the product. */
class InternetIT {
  @RegisterExtension final Lab lab = new Lab();

  @Test
  void routesAmongPublicMachinesNatsAndLans() throws Exception {
    Internet internet = lab.internet();
    KuboDht dht = KuboDht.ofPublicServers(lab, 2);
    Kubo server = dht.servers().get(0);
    Lan lan = internet.lan();
    Kubo atHome = dht.client(lan.machine());
    Machine cloud = internet.behindOneToOneNat();
    Host host = lab.host(HostKind.EMBEDDED, cloud).start();

    server.connect(host.address().replace(cloud.ip(), cloud.publicIp()));
    assertThat(server.peers()).contains(host.id().toString());
    assertThatThrownBy(
            () ->
                server
                    .machine()
                    .script("timeout 1 bash -c ': </dev/tcp/" + atHome.machine().ip() + "/4001'"))
        .isInstanceOf(IOException.class);

    byte[] file = Content.random(1, 1_000_000);
    assertThat(KuboDht.read(atHome, dht.publish(server, file))).isEqualTo(file);
    assertThat(lan.bytesReceived()).isBetween(1_000_000L, 1_500_000L);
    assertThat(server.machine().bytesSent()).isGreaterThan(1_000_000L);
  }
}
