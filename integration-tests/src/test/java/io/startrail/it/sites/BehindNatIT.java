package io.startrail.it.sites;

import static io.startrail.it.harness.Wait.await;
import static io.startrail.testbed.kubo.Transport.QUIC;
import static io.startrail.testbed.kubo.Transport.TCP;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Wait;
import io.startrail.node.Node;
import io.startrail.node.Role;
import io.startrail.testbed.internet.Lan;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.KuboBuilder;
import io.startrail.testbed.kubo.Transport;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Publishers, caches and readers behind NAT, with real Kubos as their relays. AutoNAT takes 15 s to
 * tell a peer that it cannot be dialled, so the stories share one network and that wait.
 */
class BehindNatIT {
  /** Kubo takes its first reservation once it knows four relays, or else after three minutes. */
  private static final int RELAYS = 4;

  private static final String CIRCUIT = "/p2p-circuit";

  @RegisterExtension final Lab lab = new Lab();
  private KuboDht dht;
  private Kubo publisher;
  private int sites;

  /** A site that only the publisher has. */
  private record Published(Pages pages, String root) {}

  @Test
  void sitesLeaveAPublisherAtHomeAndReachReadersFromCachesAtHome() throws Exception {
    dht = KuboDht.ofRelays(lab, RELAYS);
    publisher = join(lab.kubo(home()).set("Routing.Type", "auto"));
    Host onTcp = cache(home(), TCP).start();
    Host onQuic = cache(home(), QUIC).start();
    Host walledIn = cache(lab.internet().behindHomeRouter(/* keepsPorts= */ false), TCP).start();
    Lan office = lab.internet().lan();
    Machine inOffice = office.machine();
    Host opened = cache(inOffice, TCP).start();
    Host outside = outside().start();
    Host bystander =
        outside().setting("SitesOnly", false).setting("Popularity.Threshold", 1).start();
    Kubo publicReader = reader(lab.internet().publicMachine());
    Kubo homeReader = reader(home());
    await("the publisher has a relay")
        .until(() -> publisher.call("id").get(0).path("Addresses").toString().contains(CIRCUIT));
    awaitRelayed(onTcp, onQuic, walledIn, opened);
    office.forward(HostBuilder.MACHINE_PORT, inOffice);

    String outOfReach = "/ipfs/" + publish().root();
    walledIn.reconfigure("Sites", List.of(outOfReach));

    Published named = publish();
    String name = "/ipns/" + publisher.cli("name", "publish", "-Q", named.root());
    fetch(outside, name, named, TCP);

    overhear(bystander);

    Published overTcp = publish();
    fetch(onTcp, "/ipfs/" + overTcp.root(), overTcp, TCP);
    Published overQuic = publish();
    fetch(onQuic, "/ipfs/" + overQuic.root(), overQuic, QUIC);

    SiteStatus.awaitSite(
        walledIn,
        outOfReach,
        site -> site.path("problems").toString().contains("the hole punch failed"));

    publisher.stop();
    for (Kubo reader : List.of(publicReader, homeReader)) {
      overTcp.pages().assertAllReadBy(reader, overTcp.root());
      overQuic.pages().assertAllReadBy(reader, overQuic.root());
    }
    assertDirect(homeReader, onTcp, TCP);
    assertDirect(homeReader, onQuic, QUIC);
    assertThat(onTcp.metric("startrail_announced_addresses", "public"))
        .as("still at home")
        .isZero();
    assertThat(onQuic.metric("startrail_announced_addresses", "public")).isZero();

    opened.agent().awaitMetric("startrail_announced_addresses", "relayed", count -> count == 0);
    assertThat(opened.metric("startrail_announced_addresses", "public")).isOne();
    opened.agent().awaitReach("direct");
  }

  private Machine home() throws IOException {
    return lab.internet().behindHomeRouter(/* keepsPorts= */ true);
  }

  private HostBuilder cache(Machine machine, Transport transport) throws IOException {
    return lab.host(HostKind.EMBEDDED, machine)
        .bootstrap(dht.servers().stream().map(relay -> relay.address(transport)).toList())
        .config("Addresses.Swarm", List.of(transport.listenAddress()))
        .setting("SitesOnly", true);
  }

  /** A cache on a public address. It is no DHT server, or the publisher would dial it by itself. */
  private HostBuilder outside() throws IOException {
    return cache(lab.internet().publicMachine(), TCP).config("Routing.Type", "dhtclient");
  }

  private Kubo reader(Machine machine) throws Exception {
    return join(lab.kubo(machine).dhtClient().servingNothing());
  }

  /** Kubo then knows its outside address on QUIC alone, as it soon does wherever QUIC works. */
  private Kubo join(KuboBuilder builder) throws Exception {
    List<String> relays = dht.servers().stream().map(relay -> relay.address(QUIC)).toList();
    return builder.listenOn(TCP, QUIC).bootstrap(relays).start();
  }

  private static void awaitRelayed(Host... caches) {
    for (Host cache : caches) {
      cache.agent().awaitMetric("startrail_announced_addresses", "relayed", count -> count > 0);
      cache.agent().awaitReach("relayed");
    }
  }

  private Published publish() throws IOException {
    sites++;
    Pages pages = new Pages(lab).with("index.html", sites, 3000).with("film.bin", -sites, 700_000);
    String root = pages.addTo(publisher);
    publisher.provide(root);
    return new Published(pages, root);
  }

  /** The site is several times what a relay would carry. */
  private void fetch(Host cache, String name, Published site, Transport over) throws Exception {
    assertThat(publisher.connectionsTo(cache.id().toString())).isEmpty();
    cache.reconfigure("Sites", List.of(name));
    SiteStatus.awaitWhole(cache, name, site.root());
    assertDirect(publisher, cache, over);
  }

  /** The reader knows only the cache, which must find the publisher. */
  private void overhear(Host cache) throws Exception {
    byte[] block = Content.random(99, 200_000);
    Cid cid = Cid.parse(dht.publish(publisher, block));
    Node reader = lab.node(Node.builder().role(Role.LIGHT).bootstrap(List.of(cache.address())));
    assertThat(reader.get(cid, Wait.PATIENCE).get()).isEqualTo(block);
    assertThat(reader.peers()).containsExactly(cache.id());
  }

  private static void assertDirect(Kubo kubo, Host cache, Transport over) {
    await("only a direct connection is left")
        .untilAsserted(
            () ->
                assertThat(kubo.connectionsTo(cache.id().toString()))
                    .noneMatch(address -> address.contains(CIRCUIT))
                    .anyMatch(address -> address.contains("quic") == (over == QUIC)));
  }
}
