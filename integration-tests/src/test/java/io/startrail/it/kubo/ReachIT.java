package io.startrail.it.kubo;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.node.Node;
import io.startrail.node.Role;
import io.startrail.testbed.internet.Internet;
import io.startrail.testbed.internet.Lan;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** A cache among Kubos where it has no public address of its own, and among peers that are gone. */
class ReachIT extends OnEachHost {
  private static final byte[] FILE = Content.random(1, 3_000_000);
  private static final int BLOCKS = 13;

  @Test
  void onALanWithoutMdnsAFileOutlivesItsOrigin() throws Exception {
    Lan lan = lab.internet().lan();
    KuboDht dht = KuboDht.onLan(lab, lan, 1);
    Host cache = join(dht, lan.machine());
    dht.awaitInRoutingTables(cache);

    outlivesItsOrigin(dht, cache, lan::machine);
  }

  @Test
  void behindNatWithAnAnnouncedAddressAFileOutlivesItsOrigin() throws Exception {
    KuboDht dht = KuboDht.ofPublicServers(lab, 2);
    Machine cloud = lab.internet().behindOneToOneNat();
    Host cache =
        lab.host(kind, cloud)
            .bootstrap(dht.addresses())
            .config("Addresses.Announce", List.of(outside(cloud)))
            .start();
    dht.awaitInRoutingTables(cache);

    outlivesItsOrigin(dht, cache, () -> lab.internet().publicMachine());

    assertThat(addressesOf(cache, dht.servers().get(0))).containsExactly(outside(cloud));
  }

  @Test
  void behindNatTheEmbeddedNodeLearnsItsAddressAndNabuAsksForIt() throws Exception {
    KuboDht dht = KuboDht.ofPublicServers(lab, 3);
    Machine cloud = lab.internet().behindOneToOneNat();

    Host cache = join(dht, cloud);

    if (kind == HostKind.EMBEDDED) {
      dht.awaitInRoutingTables(cache);
      assertThat(addressesOf(cache, dht.servers().get(0))).containsExactly(outside(cloud));
      Kubo newcomer = dht.client();
      await("a newcomer dials in").until(() -> newcomer.peers().contains(cache.id().toString()));
    } else {
      await("a problem that gives the line of config")
          .untilAsserted(
              () ->
                  assertThat(cache.agent().get("/api/status").body())
                      .contains("Announce", outside(cloud)));
    }
  }

  @Test
  void aSearchGoesPastProvidersThatHaveGone() throws Exception {
    KuboDht dht = KuboDht.ofPublicServers(lab, 1);
    Kubo origin = dht.client();
    String root = dht.publish(origin, Content.random(2, 100_000));
    for (int i = 0; i < 16; i++) {
      try (Node leaver =
          Node.builder()
              .role(Role.LIGHT)
              .listen(List.of("/ip4/" + Internet.NAME_SERVER + "/tcp/0"))
              .bootstrap(dht.addresses())
              .start()) {
        leaver
            .joined()
            .thenCompose(joined -> leaver.provide(Cid.parse(root).multihash()))
            .get(PATIENCE.toSeconds(), SECONDS);
      }
    }
    Kubo server = dht.servers().get(0);
    assertThat(server.findProviders(root)).hasSize(17);
    Host cache =
        lab.host(kind, lab.internet().publicMachine())
            .bootstrap(dht.addresses())
            .setting("Popularity.Threshold", 1)
            .start();
    dht.awaitInRoutingTables(cache);

    server.findProviders(root);

    await("the block is cached").until(() -> cache.repo().caches(Cid.parse(root)));
  }

  private Host join(KuboDht dht, Machine machine) throws Exception {
    return lab.host(kind, machine).bootstrap(dht.addresses()).start();
  }

  private static String outside(Machine machine) {
    return "/ip4/" + machine.publicIp() + "/tcp/4001";
  }

  private static List<String> addressesOf(Host host, Kubo asked) throws Exception {
    return asked
        .cli("id", "--format=<addrs>", host.id().toString())
        .lines()
        .map(address -> address.replaceFirst("/p2p/.*", ""))
        .toList();
  }

  /** Two Kubos read a file and leave with its origin. A third reads it. */
  private void outlivesItsOrigin(KuboDht dht, Host cache, Callable<Machine> machines)
      throws Exception {
    Kubo origin = dht.client(machines.call());
    String root = dht.publish(origin, FILE);
    List<Kubo> readers = List.of(dht.client(machines.call()), dht.client(machines.call()));
    for (Kubo reader : readers) {
      await("a reader knows the cache")
          .until(() -> reader.routingTable(dht.table()).contains(cache.id().toString()));
    }

    List<CompletableFuture<byte[]>> reads = readers.stream().map(kubo -> kubo.cat(root)).toList();
    for (CompletableFuture<byte[]> read : reads) {
      assertThat(read.get(PATIENCE.toSeconds(), SECONDS)).isEqualTo(FILE);
    }
    cache.agent().awaitMetric("startrail_cache_blocks", blocks -> blocks >= BLOCKS);
    origin.stop();
    for (Kubo reader : readers) {
      reader.stop();
    }

    long heard = cache.metric("startrail_requests_total", "dht");
    assertThat(dht.servers().get(0).findProviders(root)).contains(cache.id().toString());
    cache.agent().awaitMetric("startrail_requests_total", "dht", lookups -> lookups > heard);
    assertThat(KuboDht.read(dht.client(machines.call()), root)).isEqualTo(FILE);
  }
}
