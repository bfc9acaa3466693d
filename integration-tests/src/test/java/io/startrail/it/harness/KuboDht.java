package io.startrail.it.harness;

import static io.startrail.it.harness.Wait.await;

import io.startrail.testbed.internet.Lan;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.KuboBuilder;
import io.startrail.testbed.kubo.Transport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

/** Kubo DHT servers that know each other, for the rest of a test's network to bootstrap from. */
public record KuboDht(Lab lab, List<Kubo> servers, String table) {
  /** Each server on a public machine of its own. */
  public static KuboDht ofPublicServers(Lab lab, int count) throws Exception {
    return start(lab, count, "wan", () -> lab.kubo(lab.internet().publicMachine()));
  }

  /**
   * For many clients behind one NAT. Kubo allows an address 16 new connections, its own dials back
   * included, and then one every 5 s.
   */
  public static KuboDht ofPublicServersWithoutLimits(Lab lab, int count) throws Exception {
    return start(
        lab,
        count,
        "wan",
        () -> lab.kubo(lab.internet().publicMachine()).set("Swarm.ResourceMgr.Enabled", false));
  }

  /** Public servers that relay from the start, where Kubo would first wait for AutoNAT. */
  public static KuboDht ofRelays(Lab lab, int count) throws Exception {
    return start(
        lab,
        count,
        "wan",
        () ->
            lab.kubo(lab.internet().publicMachine())
                .listenOn(Transport.TCP, Transport.QUIC)
                .set("Internal.Libp2pForceReachability", "public"));
  }

  /** Each server on this LAN. */
  public static KuboDht onLan(Lab lab, Lan lan, int count) throws Exception {
    return start(lab, count, "lan", () -> lab.kubo(lan.machine()));
  }

  private static KuboDht start(Lab lab, int count, String table, Callable<KuboBuilder> builders)
      throws Exception {
    KuboDht dht = new KuboDht(lab, new ArrayList<>(), table);
    for (int i = 0; i < count; i++) {
      dht.servers.add(builders.call().bootstrap(dht.addresses()).start());
    }
    for (Kubo server : dht.servers) {
      await("a full routing table").until(() -> server.routingTable(table).size() >= count - 1);
    }
    return dht;
  }

  public List<String> addresses() {
    return servers.stream().map(Kubo::address).toList();
  }

  /** A DHT client on a new public machine, which has joined. */
  public Kubo client() throws Exception {
    return client(lab.internet().publicMachine());
  }

  public Kubo client(Machine machine) throws Exception {
    return join(lab.kubo(machine).dhtClient());
  }

  /** Starts a Kubo, and waits until it knows these servers. */
  public Kubo join(KuboBuilder builder) throws Exception {
    Kubo kubo = builder.bootstrap(addresses()).start();
    List<String> ids = servers.stream().map(Kubo::id).toList();
    await("Kubo joins").until(() -> kubo.routingTable(table).containsAll(ids));
    return kubo;
  }

  /** Waits until every server has the host in its routing table, so that it hears every lookup. */
  public void awaitInRoutingTables(Host host) {
    for (Kubo server : servers) {
      await("the host is in a routing table")
          .until(() -> server.routingTable(table).contains(host.id().toString()));
    }
  }

  /** Adds a file, and waits until a server finds its publisher. Gives its root. */
  public String publish(Kubo origin, byte[] file) throws IOException {
    String root = origin.add(file);
    origin.provide(root);
    await("the origin's record")
        .until(() -> servers.get(0).findProviders(root).contains(origin.id()));
    return root;
  }

  /** Reads a file, and fails if that takes longer than any wait of the tests. */
  public static byte[] read(Kubo reader, String path) throws Exception {
    return reader.cat(path).get(Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }
}
