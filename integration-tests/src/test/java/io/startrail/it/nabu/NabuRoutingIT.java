package io.startrail.it.nabu;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Network;
import io.startrail.testbed.internet.Lan;
import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Whom the binding asks, tells, dials and stays connected to. */
class NabuRoutingIT {
  @RegisterExtension final Lab lab = new Lab();

  @Test
  void aPrivateAddressIsTakenOnlyFromTheLanAndLanRecordsStayThere() throws Exception {
    Lan lan = lab.internet().lan();
    HostBuilder jvm = lab.host(HostKind.NABU, lan.machine());
    AppNode stranger = App.plain(lab, lab.internet().publicMachine()).node();
    App office = App.plain(lab, lan.machine());
    Crowd crowd = new Crowd(office, office.node(), office.node(), office.node());
    AppNode neighbour = office.node();
    List<Cid> cids = crowd.publish(2, 5000);
    leaveRecord(crowd.origin(), stranger, cids.get(0));
    leaveRecord(crowd.origin(), neighbour, cids.get(1));
    Host host = jvm.bootstrap(stranger.address(), neighbour.address()).start();

    crowd.askAbout(host.address(), cids.subList(0, 1));
    host.agent().awaitMetric("startrail_fetches_total", ended -> ended == 1);
    assertThat(host.repo().caches(cids.get(0))).isFalse();
    assertThat(crowd.origin().peers()).doesNotContain(host.id().toString());
    crowd.haveCached(host.address(), host.repo(), cids.subList(1, 2));

    // These two know only the host, and the second comes when the first has gone.
    Kubo publisher = kuboAt(host, lan);
    String root = publisher.add(Content.random(1, 100));
    publisher.provide(root);
    publisher.stop();
    assertThat(kuboAt(host, lan).findProviders(root)).containsExactly(publisher.id());
    assertThat(crowd.alice().askProviders(host.address(), Cid.parse(root))).isEmpty();
  }

  private Kubo kuboAt(Host host, Lan lan) throws Exception {
    Kubo kubo = lab.kubo(lan.machine()).dhtClient().bootstrap(List.of(host.address())).start();
    await("the host is a LAN server")
        .until(() -> kubo.routingTable("lan").contains(host.id().toString()));
    return kubo;
  }

  @Test
  void aSearchGoesPastProvidersThatHaveGone() throws Exception {
    Crowd crowd = Crowd.start(lab);
    AppNode near = crowd.app().node();
    AppNode far = crowd.app().node();
    Cid cid = crowd.publish(1, 5000).get(0);
    for (int i = 0; i < 8; i++) {
      AppNode gone = crowd.app().node();
      leaveRecord(gone, near, cid);
      gone.stop();
    }
    leaveRecord(crowd.origin(), far, cid);
    Host host = lab.host(HostKind.NABU).bootstrap(near.address(), far.address()).start();

    crowd.read(host.address(), List.of(cid));

    assertThat(host.metric("startrail_fetches_total")).isEqualTo(1);
  }

  @Test
  void aProvideCountsOnlyIfTheServerKeptIt() throws Exception {
    AppNode server = App.plain(lab).node();
    server.discardRecords();
    Host host = lab.host(HostKind.NABU).bootstrap(server.address()).start();
    byte[] block = Content.random(1, 5000);
    Cid cid = server.put(block);

    // These readers are no DHT servers, so nobody else takes the record.
    for (int i = 0; i < 2; i++) {
      var unused = lab.helia(HeliaPeer.Role.CLIENT).connect(host.address()).getBlock(cid);
    }

    host.agent().awaitMetric("startrail_provides_total", ended -> ended > 0);
    assertThat(host.metric("startrail_provides_total", "ok")).isZero();
  }

  @Test
  void anOriginIsDialledByNameAndOutlastsNabusUpkeep() throws Exception {
    Crowd crowd = Crowd.start(lab);
    AppNode origin = crowd.origin();
    Cid site = crowd.publish(1, 5000).get(0);
    // Nabu's mDNS looks up the machine's own name.
    String own = Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
    Path hosts =
        Files.write(
            lab.directory().resolve("hosts"),
            List.of(Network.ip() + " origin.test", "127.0.0.1 localhost " + own));
    String named = origin.address().replace("/ip4/" + Network.ip(), "/dns4/origin.test");
    HostBuilder jvm =
        lab.host(HostKind.NABU)
            .jvmFlags("-Djdk.net.hosts.file=" + hosts)
            .setting("Sites", List.of(Map.of("Root", "/ipfs/" + site, "Origins", List.of(named))));
    App app = App.launch(lab, jvm);
    AppNode host = app.node();
    app.loadedAgent();
    await("the site is held").until(() -> jvm.repo().caches(site));

    // The download's stream would keep this connection for a while. The next has no such help.
    List<String> first = host.connectionsTo(origin);
    host.hangUp();
    await("the origin is dialled again")
        .until(() -> host.connectionsTo(origin), now -> !first.containsAll(now));
    crowd.alice().pingAndClose(host.address());
    await("only the stream that keeps the connection is left")
        .untilAsserted(
            () ->
                assertThat(host.openStreams())
                    .filteredOn(stream -> !stream.contains("autonat"))
                    .containsExactly("out /ipfs/bitswap/1.2.0"));
    List<String> beforeUpkeep = host.connectionsTo(origin);

    // The upkeep spares a connection that has any stream at that instant, and DHT queries come and
    // go, the upkeep's own among them. So it may take several rounds to drop an idle peer.
    await("an idle peer is dropped")
        .until(
            () -> {
              host.dropIdleConnections();
              // Later versions leave an AutoNAT stream on every connection between two Nabus.
              return Versions.isAfter081() || host.connectionsTo(crowd.alice()).isEmpty();
            });
    assertThat(host.connectionsTo(origin))
        .as("the very connection, since one that was dialled again would prove nothing")
        .containsAnyElementsOf(beforeUpkeep);
  }

  /** A plain Nabu resets the stream after its reply, and Kubo drops a peer that fails twice. */
  @Test
  void kuboKeepsTheHostInItsRoutingTableThroughManyLookups() throws Exception {
    HostBuilder jvm = lab.host(HostKind.NABU, lab.internet().publicMachine());
    KuboDht dht = KuboDht.ofPublicServers(lab, 1);
    Kubo server = dht.servers().get(0);
    Host host = jvm.bootstrap(dht.addresses()).start();
    dht.awaitInRoutingTables(host);

    for (int i = 0; i < 200; i++) {
      server.findProviders(Cid.ofRaw(Content.random(i, 8)).toString());
      assertThat(server.routingTable("wan"))
          .as("after lookup %d", i + 1)
          .contains(host.id().toString());
    }
  }

  private static void leaveRecord(AppNode provider, AppNode server, Cid cid) throws IOException {
    provider.provideTo(server.address(), cid);
    await("the record")
        .until(() -> provider.askProviders(server.address(), cid).contains(provider.address()));
  }
}
