package io.startrail.it.nabu;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.bitswap.Cid;
import io.startrail.it.faults.Repos;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.Lab;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.KuboBuilder;
import java.io.IOException;
import java.util.List;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A Nabu behind NAT, with a Kubo as its relay. */
class NabuRelayIT {
  private static final String INBOUND = "startrail_inbound_connections_total";

  /** Nabu ends a relayed connection once it has brought in 2 KiB. */
  private static final byte[] BLOCK = Content.random(1, 100);

  /** What came of one connection through the relay in each direction. */
  private record Outcome(List<String> streams, boolean stillConnected) {}

  @RegisterExtension final Lab lab = new Lab();
  private Kubo relay;

  @BeforeEach
  void startRelay() throws Exception {
    assumeTrue(Versions.isAfter081(), "this Nabu uses no relay");
    relay =
        lab.kubo(lab.internet().publicMachine())
            .set("Internal.Libp2pForceReachability", "public")
            .start();
  }

  @Test
  void relayedConnectionsGoAsTheyDoWithoutTheAgent() throws Exception {
    Kubo caller = behindRelay(withoutHolePunching());
    Kubo callee = behindRelay(withoutHolePunching());
    Machine machine = lab.internet().lan().machine();
    Outcome control = callBothWays(App.plain(lab, machine).node(), caller, callee);
    assertThat(control.stillConnected()).isTrue();

    SoftAssertions softly = new SoftAssertions();
    for (String mode : List.of("cache", "observe", "off")) {
      // With an address to announce, the agent has something to say in every mode.
      HostBuilder jvm =
          lab.host(HostKind.NABU, machine)
              .setting("Mode", mode)
              .config("Addresses.AppendAnnounce", List.of("/dns4/node.test/tcp/4001"));
      App app = App.launch(lab, jvm, machine);
      AppNode node = app.node();
      Endpoint agent = app.agent();
      agent.awaitMetric("startrail_mode", mode, on -> on == 1);

      softly.assertThat(callBothWays(node, caller, callee)).as(mode).isEqualTo(control);

      softly.assertThat(agent.metrics().get(INBOUND)).as(mode + ": dialled in").isZero();
      agent.assertNoSwallowedErrors();
      app.process().kill();
    }
    softly.assertAll();
  }

  @Test
  void aRelayedWantIsLeftToNabuThoughTheBlockIsCached() throws Exception {
    Machine machine = lab.internet().lan().machine();
    HostBuilder jvm = lab.host(HostKind.NABU, machine);
    Cid cid = Repos.putInCache(jvm.repo(), BLOCK);
    AppNode node = App.launch(lab, jvm, machine).node();
    node.agent();
    node.put(BLOCK);
    node.reserveAt(relay.address());
    AppNode reader = App.plain(lab, lab.internet().lan().machine()).node();
    reader.connectThrough(relay.address(), node.id());

    assertThat(reader.get(node.address(), cid).await()).isEqualTo("1");

    assertThat(node.relayedStreams()).allMatch(stream -> stream.startsWith("in "));
  }

  @ParameterizedTest
  @ValueSource(strings = {"tcp/4001", "udp/4001/quic-v1"})
  void aPeerThatCameByHolePunchingIsServed(String transport) throws Exception {
    // Nabu dials from a new port each time, so its punch gets through only where there is no NAT.
    Kubo reader =
        behindRelay(
            lab.kubo(lab.internet().publicMachine())
                .set("Addresses.Swarm", List.of("/ip4/0.0.0.0/" + transport)));
    Machine machine = lab.internet().lan().machine();
    HostBuilder jvm = lab.host(HostKind.NABU, machine);
    byte[] large = Content.random(2, 200_000);
    Cid cid = Repos.putInCache(jvm.repo(), large);
    App app = App.launch(lab, jvm, machine);
    AppNode node = transport.contains("quic") ? app.nodeOnQuic() : app.node();
    Endpoint agent = node.agent();

    node.connectThrough(relay.address(), reader.id());
    app.process().awaitOutput("DCUtR established a direct connection .*/" + transport);

    assertThat(KuboDht.read(reader, cid.toString())).isEqualTo(large);
    assertThat(agent.metrics().get(INBOUND)).isZero();
  }

  private Outcome callBothWays(AppNode node, Kubo caller, Kubo callee) throws IOException {
    node.reserveAt(relay.address());
    caller.connect(relay.address() + "/p2p-circuit/p2p/" + node.id());
    node.connectThrough(relay.address(), callee.id());
    // Kubo leaves a second after each ping, in which the agent makes two of its rounds.
    for (Kubo peer : List.of(caller, callee)) {
      assertThat(peer.call("ping", "arg=" + node.id(), "count=1"))
          .allMatch(line -> line.path("Success").asBoolean());
    }
    return new Outcome(
        node.relayedStreams().stream().sorted().toList(), node.peers().contains(callee.id()));
  }

  private KuboBuilder withoutHolePunching() throws IOException {
    return lab.kubo(lab.internet().lan().machine()).set("Swarm.EnableHolePunching", false);
  }

  /** Starts a Kubo that takes itself for unreachable, and waits until the relay leads to it. */
  private Kubo behindRelay(KuboBuilder builder) throws Exception {
    Kubo kubo =
        builder
            .dhtClient()
            .set("Internal.Libp2pForceReachability", "private")
            .set("Swarm.RelayClient.StaticRelays", List.of(relay.address()))
            .start();
    await("a reservation")
        .until(() -> kubo.call("id").get(0).path("Addresses").toString().contains("/p2p-circuit"));
    return kubo;
  }
}
