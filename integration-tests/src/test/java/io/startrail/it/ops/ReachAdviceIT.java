package io.startrail.it.ops;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.KuboDht;
import io.startrail.it.harness.OnEachHost;
import io.startrail.testbed.internet.Machine;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** A node among real Kubo says when it cannot be reached, and its advice works. */
class ReachAdviceIT extends OnEachHost {
  private static final Pattern ADVICE = Pattern.compile("\"Announce\": \\[\"([^\"]+)\"]");

  /** The graces of 15 s and 45 s pass in a fifth of the time. */
  private static final String HURRY = "-Dstartrail.timeScale=5";

  @Test
  void behindOneToOneNatTheProblemGivesTheLineThatEndsIt() throws Exception {
    KuboDht dht = KuboDht.ofPublicServers(lab, 2);
    Machine cloud = lab.internet().behindOneToOneNat();
    HostBuilder builder = lab.host(kind, cloud).bootstrap(dht.addresses()).jvmFlags(HURRY);
    builder.setting("AllowedHosts", List.of(cloud.controlIp()));
    if (kind == HostKind.EMBEDDED) {
      // It would learn its address by itself, so it is given one that has gone stale.
      builder.config("Addresses.Announce", List.of("/ip4/46.1.0.1/tcp/4001"));
    }
    Host unreachable = builder.start();

    unreachable.agent().awaitMetric("startrail_unreachable", "unannounced", is -> is == 1);
    JsonNode before = status(unreachable);
    assertThat(before.at("/network/connectedPeers").asInt()).isGreaterThanOrEqualTo(2);
    await("a server dials back, though only at the address that it sees")
        .until(() -> status(unreachable).at("/network/dialledIn").asInt() > 0);
    Matcher advice = ADVICE.matcher(before.at("/problems/0").asText());
    assertThat(advice.find()).as(before.path("problems").toString()).isTrue();
    assertThat(advice.group(1)).isEqualTo("/ip4/" + cloud.publicIp() + "/tcp/4001");

    unreachable.stop();
    Host host = builder.config("Addresses.Announce", List.of(advice.group(1))).start();
    dht.awaitInRoutingTables(host);
    dht.client().connect("/p2p/" + host.id());

    host.agent().awaitMetric("startrail_inbound_connections_total", count -> count > 0);
    host.agent().awaitMetric("startrail_routing_table_peers", "public", peers -> peers >= 2);
    assertThat(host.metric("startrail_announced_addresses", "public")).isOne();
    assertThat(status(host).path("problems")).isEmpty();
    assertThat(host.agent().get("/api/peers").body())
        .contains(dht.servers().get(0).id(), dht.servers().get(0).machine().ip());
  }

  @Test
  void aNodeThatStaysAloneIsToldOfBootstrap() throws Exception {
    Host host = lab.host(kind).jvmFlags("-Dstartrail.timeScale=45").start();
    await("the problem")
        .until(
            () -> status(host).at("/problems/0").asText(),
            line -> line.contains("\"Bootstrap\": ["));
    assertThat(host.metric("startrail_unreachable", "alone")).isOne();
  }

  private static JsonNode status(Host host) throws Exception {
    return new ObjectMapper().readTree(host.agent().get("/api/status").body());
  }
}
