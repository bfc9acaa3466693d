package io.startrail.it.nabu;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.bitswap.Cid;
import io.startrail.it.faults.Repos;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Network;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The QUIC connections that the cache relies on stay, and others end as they would. */
class NabuQuicIT {
  private static final byte[] BLOCK = Content.random(1, 5000);

  @RegisterExtension final Lab lab = new Lab();
  private AppNode origin;
  private AppNode idler;
  private AppNode host;
  private List<String> toOrigin;

  @BeforeEach
  void followASiteOverQuic() throws IOException {
    assumeTrue(Versions.isAfter081(), "this Nabu has no QUIC");
    App plain = App.plain(lab);
    origin = plain.nodeOnQuic();
    idler = plain.nodeOnQuic();
    origin.hideDht();
    idler.hideDht();
    Cid site = origin.put(BLOCK);
    // The setting takes only TCP addresses. Nobody listens at this one, and the origin dials in.
    String named = "/ip4/127.0.0.1/tcp/" + Network.reservePort() + "/p2p/" + origin.id();
    HostBuilder jvm =
        lab.host(HostKind.NABU)
            .setting("Sites", List.of(Map.of("Root", "/ipfs/" + site, "Origins", List.of(named))));
    Repos.putInCache(jvm.repo(), BLOCK);
    host = App.launch(lab, jvm).nodeOnQuic();
    host.agent();
    origin.connectTo(host);
    toOrigin =
        await("the origin is connected").until(() -> host.connectionsTo(origin), c -> !c.isEmpty());
  }

  @Test
  void anOriginAndAReaderOutlastNabusUpkeep() throws IOException {
    AppNode reader = origin.app().nodeOnQuic();
    assertThat(reader.get(host.address(), Cid.ofRaw(BLOCK)).await()).isEqualTo("1");
    List<String> toReader = host.connectionsTo(reader);
    connectIdler();

    await("an idle peer is dropped")
        .until(
            () -> {
              host.dropIdleConnections();
              return host.connectionsTo(idler).isEmpty();
            });

    assertThat(host.connectionsTo(origin)).containsAnyElementsOf(toOrigin);
    assertThat(host.connectionsTo(reader)).containsAnyElementsOf(toReader);

    origin.hangUp();
    reader.hangUp();
    await("their streams have left Nabu's list").until(() -> host.streams() == 0);
  }

  /** Between two Nabus, a QUIC connection ends after 30 s without a packet. */
  @Test
  void anOriginOutlastsSilence() throws IOException {
    connectIdler();

    await("a later connection has timed out").until(() -> host.connectionsTo(idler).isEmpty());

    assertThat(host.connectionsTo(origin)).containsAnyElementsOf(toOrigin);
  }

  private void connectIdler() throws IOException {
    idler.connectTo(host);
    await("the idler is connected").until(() -> !host.connectionsTo(idler).isEmpty());
  }
}
