package io.startrail.it.bench;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.it.harness.Content;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.Lab;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.Transport;
import io.startrail.testbed.wide.Cost;
import io.startrail.testbed.wide.DelayedTraffic;
import io.startrail.testbed.wide.DhtServers;
import io.startrail.testbed.wide.RecordPlacement;
import io.startrail.testbed.wide.Shape;
import io.startrail.testbed.wide.WideNetwork;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** When this fails, the fault is in the yardstick and not in the product. */
class WideNetworkIT {
  /** The delay line may send a packet up to a millisecond early, each way. */
  private static final int EARLY_MILLIS = 2;

  private static final int CONNECTED = 0;
  private static final int REFUSED = 1;
  private static final int TIMED_OUT = 124;

  @RegisterExtension final Lab lab = new Lab();

  private record Dial(int status, long millis) {}

  @Test
  void delaysEveryHandshakeAndDropsWhatGoesToADarkServer() throws Exception {
    WideNetwork network = lab.wideNetwork(new Shape(40, 25));
    DhtServers servers = network.servers();
    Machine one = network.machine("one");
    Machine other = network.machine("other");
    assertThat(servers.live()).hasSize(30);
    assertThat(servers.dark()).hasSize(10);

    for (Machine machine : List.of(one, lab.internet().lan().machine())) {
      Dial toServer = dial(machine, ipOf(servers.live().get(7)), 60);
      assertThat(toServer.status()).isEqualTo(CONNECTED);
      assertThat(toServer.millis())
          .isGreaterThanOrEqualTo(WideNetwork.MIN_ROUND_TRIP_MILLIS - EARLY_MILLIS);
    }

    Dial toMachine = dial(one, other.ip(), 60);
    assertThat(toMachine.status()).isEqualTo(REFUSED);
    List<DelayedTraffic.Flow> flows = network.takeTraffic().flows();
    assertThat(flows).extracting(DelayedTraffic.Flow::from).containsExactly("one", "other");
    // What the seed gives this pair of names, on any machine.
    assertThat(flows).extracting(DelayedTraffic.Flow::roundTripMillis).containsOnly(48);
    assertThat(toMachine.millis()).isGreaterThanOrEqualTo(48 - EARLY_MILLIS);

    String dark = ipOf(servers.dark().get(0));
    network.refuseAtDarkServers();
    assertThat(dial(one, dark, 60).status()).isEqualTo(REFUSED);
    network.dropAtDarkServers();
    assertThat(dial(one, dark, 0.5).status()).isEqualTo(TIMED_OUT);
  }

  @Test
  void kuboPublishesThroughItAndEveryRequestIsCounted() throws Exception {
    WideNetwork network = lab.wideNetwork(new Shape(60, 25).withQuic());
    DhtServers servers = network.servers();
    network.refuseAtDarkServers();
    Kubo origin =
        lab.kubo(network.machine("origin"))
            .listenOn(Transport.QUIC)
            .bootstrap(servers.bootstrap())
            .start();
    Kubo reader =
        lab.kubo(network.machine("reader"))
            .dhtClient()
            .servingNothing()
            .bootstrap(servers.bootstrap())
            .start();
    await("the origin joins").until(() -> origin.routingTable("wan").size() >= 20);
    byte[] file = Content.random(1, 1_000_000);
    String root = origin.add(file);
    origin.provide(root);
    RecordPlacement placement =
        await("the record is placed")
            .until(
                () -> servers.placements(origin.id(), List.of(root)).get(0),
                RecordPlacement::isOnMostOfTheClosest);
    assertThat(placement.closestLive()).as("some of the closest 20 are dark").isBetween(5, 19);
    assertThat(servers.placements(reader.id(), List.of(root)).get(0).records()).isZero();

    assertThat(reader.findProviders(root)).containsExactly(origin.id());
    assertThat(KuboDht.read(reader, root)).isEqualTo(file);

    assertThat(network.takeTraffic().bytes(flow -> flow.to().equals("reader") && flow.isQuic()))
        .isGreaterThan(file.length);
    Cost ofReader = servers.costOf(reader.machine());
    assertThat(ofReader.quicConnections())
        .as("its bootstrap addresses are TCP")
        .isPositive()
        .isLessThan(ofReader.connections());
    assertThat(ofReader.requests("GET_PROVIDERS")).isPositive();
    assertThat(ofReader.requests("ADD_PROVIDER")).isZero();
    assertThat(servers.costOf(origin.machine()).requests("ADD_PROVIDER"))
        .isGreaterThanOrEqualTo(placement.records());
    assertThat(servers.knowAsServer(origin.id())).isTrue();
    assertThat(servers.knowAsServer(reader.id())).isFalse();

    String server = idOf(servers.live().get(0));
    assertThat(reader.call("id", "arg=" + server).get(0).path("Protocols").toString())
        .contains("/ipfs/kad/1.0.0", "/libp2p/autonat/1.0.0");
    List<String> named =
        reader.call("dht/query", "arg=" + server).stream()
            .flatMap(event -> event.path("Responses").findValuesAsText("ID").stream())
            .toList();
    assertThat(servers.dark()).as("in the tables").anyMatch(dark -> named.contains(idOf(dark)));
  }

  @Test
  void delaysQuicAndRefusesOrDropsItAtADarkServer() throws Exception {
    WideNetwork network = lab.wideNetwork(new Shape(30, 25).withQuic());
    DhtServers servers = network.servers();
    Kubo kubo = lab.kubo(network.machine("one")).set("Routing.Type", "none").start();

    long start = System.nanoTime();
    kubo.connect(overQuic(servers.live().get(0)));
    assertThat(Duration.ofNanos(System.nanoTime() - start).toMillis())
        .as("a round trip for the handshake, and one for identify")
        .isGreaterThanOrEqualTo(2 * (WideNetwork.MIN_ROUND_TRIP_MILLIS - EARLY_MILLIS));

    network.refuseAtDarkServers();
    assertThatThrownBy(() -> kubo.connect(overQuic(servers.dark().get(0))))
        .hasMessageContaining("CONNECTION_REFUSED");
    network.dropAtDarkServers();
    assertThatThrownBy(
            () ->
                kubo.call(
                    "swarm/connect", "arg=" + overQuic(servers.dark().get(1)), "timeout=500ms"))
        .hasMessageContaining("deadline exceeded");
    assertThat(network.datagramsDropped()).isZero();
  }

  private static String overQuic(String server) {
    return Transport.QUIC.at(ipOf(server)) + "/p2p/" + idOf(server);
  }

  private static Dial dial(Machine from, String ip, double patienceSeconds) throws IOException {
    String[] said =
        from.script(
                """
                start=$(date +%%s%%3N) status=0
                timeout %s bash -c ': </dev/tcp/%s/4001' 2>/dev/null || status=$?
                echo $status $(($(date +%%s%%3N) - start))"""
                    .formatted(patienceSeconds, ip))
            .strip()
            .split(" ", -1);
    return new Dial(Integer.parseInt(said[0]), Long.parseLong(said[1]));
  }

  private static String ipOf(String multiaddr) {
    return multiaddr.split("/", -1)[2];
  }

  private static String idOf(String multiaddr) {
    return multiaddr.substring(multiaddr.lastIndexOf('/') + 1);
  }
}
