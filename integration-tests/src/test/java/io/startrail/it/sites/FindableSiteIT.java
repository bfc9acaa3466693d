package io.startrail.it.sites;

import static io.startrail.it.harness.HostBuilder.MACHINE_PORT;
import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.testbed.internet.Lan;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.wide.DhtServers;
import io.startrail.testbed.wide.RecordPlacement;
import io.startrail.testbed.wide.Shape;
import io.startrail.testbed.wide.WideNetwork;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;

/** Records that too few servers took, or the wrong ones, do not count as announced. */
class FindableSiteIT extends OnEachHost {
  @Test
  void whatOnlyTheLanTookGoesToThePublicDhtOnceThatIsUp() throws Exception {
    Lan lan = lab.internet().lan();
    Kubo publisher = lab.kubo(lan.machine()).set("Routing.Type", "dht").start();
    Machine machine = lan.machine();
    lan.forward(MACHINE_PORT, machine);
    Host cache =
        lab.host(kind, machine)
            .bootstrap(publisher.address())
            .config("Addresses.Announce", List.of(at(machine.ip()), at(machine.publicIp())))
            .start();
    Pages pages = new Pages(lab).with("index.html", 1, 2000);
    String root = pages.addTo(publisher);
    String file = publisher.cli("resolve", root + "/index.html").substring("/ipfs/".length());
    String name = "/ipns/" + publisher.cli("name", "publish", "-Q", "--allow-offline", root);
    cache.reconfigure("Sites", List.of(Map.of("Root", name, "Refresh", "1s")));

    awaitFindable(cache, name, "lan_only");
    awaitAnnounced(cache, "startrail_lan_provides_total");
    assertThat(cache.metric("startrail_provides_total", "ok")).isZero();

    // From here on only the cache has the IPNS record.
    publisher.stop();
    KuboDht dht = KuboDht.ofPublicServers(lab, 1);
    Kubo server = dht.servers().get(0);
    server.connect(at(machine.publicIp()) + "/p2p/" + cache.id());
    awaitFindable(cache, name, "yes");
    awaitAnnounced(cache, "startrail_provides_total");
    pages.assertAllReadBy(dht.client(), root);
    await("the server has the IPNS record")
        .ignoreExceptions()
        .until(() -> server.cli("--offline", "name", "resolve", name).endsWith(root));

    // The cache names itself when it is asked, so the server must answer alone.
    cache.kill();
    assertThat(server.findProviders(file)).contains(cache.id().toString());
  }

  @Test
  void oneServerOfTwentyIsNotEnough() throws Exception {
    WideNetwork network = lab.wideNetwork(new Shape(30, 34));
    network.refuseAtDarkServers();
    DhtServers servers = network.servers();
    assertThat(servers.live()).hasSize(20);
    servers.takeRecordsAt(1);
    Kubo origin = lab.kubo(network.machine("origin")).dhtClient().start();
    String root = origin.add(Content.random(1, 2000));
    Host cache =
        lab.host(kind, network.machine("cache"))
            .bootstrap(servers.bootstrap())
            .setting("Sites", List.of(Map.of("Root", root, "Origins", List.of(origin.address()))))
            .start();
    Callable<RecordPlacement> ofRoot =
        () -> servers.placements(cache.id().toString(), List.of(root)).get(0);

    await("one server has the record").until(ofRoot, placement -> placement.records() == 1);
    long failed = cache.metric("startrail_provides_total", "failed");
    cache.agent().awaitMetric("startrail_provides_total", "failed", tries -> tries > failed);
    assertThat(cache.metric("startrail_provides_total", "ok")).isZero();

    servers.takeRecordsAt(20);
    await("most servers have it").until(ofRoot, RecordPlacement::isOnMostOfTheClosest);
    cache.agent().awaitMetric("startrail_provides_total", "ok", keys -> keys > 0);
  }

  /** The root, the file, and the key by which the site's caches find each other. */
  private static void awaitAnnounced(Host cache, String metric) throws Exception {
    cache.agent().awaitMetric(metric, "ok", keys -> keys >= 3);
  }

  private static String at(String ip) {
    return "/ip4/" + ip + "/tcp/" + MACHINE_PORT;
  }

  private static void awaitFindable(Host cache, String name, String answer) {
    SiteStatus.awaitSite(cache, name, site -> site.path("findable").asText().equals(answer));
  }
}
