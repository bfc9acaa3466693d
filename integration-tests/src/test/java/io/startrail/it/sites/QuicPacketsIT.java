package io.startrail.it.sites;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.Transport;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the kernel counts while the node, as the launcher starts it, serves a Kubo over QUIC. */
class QuicPacketsIT {
  private static final int FILE_BYTES = 8_000_000;

  @RegisterExtension final Lab lab = new Lab();

  @ParameterizedTest(name = "on a link of {0} bytes")
  @ValueSource(ints = {1500, 1340})
  void packetsGoInBurstsAndFitTheLink(int mtu) throws Exception {
    Kubo origin = lab.kubo(lab.internet().publicMachine()).start();
    Pages pages = new Pages(lab).with("file", 1, FILE_BYTES);
    String root = pages.addTo(origin, "--cid-version=1");
    Machine machine = lab.internet().publicMachine();
    Host cache =
        lab.host(HostKind.EMBEDDED, machine)
            .withUsualJvm()
            .config(
                "Addresses.Swarm",
                List.of(Transport.TCP.listenAddress(), Transport.QUIC.listenAddress()))
            .setting("Sites", List.of(Map.of("Root", root, "Origins", List.of(origin.address()))))
            .start();
    SiteStatus.awaitWhole(cache, "/ipfs/" + root, root);
    machine.script("ip link set $(ip route show default | awk '{print $5}') mtu " + mtu);

    Kubo reader =
        lab.kubo(lab.internet().publicMachine())
            .speakOnly(Transport.QUIC)
            .set("Routing.Type", "none")
            .set("Internal.Bitswap.BroadcastControl.Enable", false)
            .start();
    reader.connect(Transport.QUIC.at(machine.ip()) + "/p2p/" + cache.id());
    pages.assertAllReadBy(reader, root);

    long packets = counter(reader.machine(), "UdpInDatagrams");
    assertThat(packets).isGreaterThan(FILE_BYTES / mtu);
    assertThat(counter(machine, "UdpOutDatagrams")).as("system calls").isLessThan(packets / 2);
    assertThat(counter(machine, "IpFragCreates")).isZero();
  }

  private static long counter(Machine machine, String name) throws IOException {
    return Long.parseLong(machine.script("nstat -asz " + name + " | awk 'END {print $2}'").strip());
  }
}
