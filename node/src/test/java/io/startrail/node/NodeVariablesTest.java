package io.startrail.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.addresses.RoutingType;
import io.startrail.config.NodeKey;
import io.startrail.config.Overrides;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Configs are only read here, so nothing is dialled. */
class NodeVariablesTest {
  private static final String PEER =
      "/ip4/127.0.0.1/tcp/1/p2p/12D3KooWKnDdG3iXw9eTFijk3EWSunZcFi54Zka4wmtqtt6rPxc9";

  @TempDir Path repo;

  @Test
  void aVariableReplacesItsKeyAndLeavesTheRest() {
    RepoConfig config =
        parse(
            "{`addresses`: {`swarm`: [`/ip4/127.0.0.1/tcp/1`], `Announce`: [`/dns4/a.org/tcp/1`]},"
                + " `Bootstrap`: [`auto`]}",
            Map.of(
                "STARTRAIL_ADDRESSES_SWARM", "/ip4/127.0.0.1/tcp/2, /ip4/127.0.0.1/udp/2/quic-v1",
                "STARTRAIL_BOOTSTRAP", PEER,
                "STARTRAIL_ROUTING_TYPE", "dhtserver",
                "STARTRAIL_SWARM_RELAY_CLIENT_ENABLED", "false"));

    assertThat(config.swarm()).hasToString("[/ip4/127.0.0.1/tcp/2, /ip4/127.0.0.1/udp/2/quic-v1]");
    assertThat(config.announce().announce()).hasToString("[/dns4/a.org/tcp/1]");
    assertThat(config.bootstrap()).hasSize(1);
    assertThat(config.autoBootstrap()).isFalse();
    assertThat(config.routing()).isEqualTo(RoutingType.SERVER);
    assertThat(config.takesRelays()).isFalse();
  }

  @Test
  void publicAddsItsPeersAndChoosesAddressesOnlyIfNobodyHas() {
    Map<String, String> joining = Map.of("STARTRAIL_PUBLIC", "true", "STARTRAIL_BOOTSTRAP", PEER);
    RepoConfig fresh = parse("{`Addresses`: {`Swarm`: [`/ip4/127.0.0.1/tcp/0`]}}", joining);
    assertThat(fresh.autoBootstrap()).isTrue();
    assertThat(fresh.bootstrap()).hasSize(1);
    assertThat(fresh.swarm()).isEqualTo(PublicNetwork.onEveryTransport());
    assertThat(parse("{`Addresses`: {`Swarm`: [`/ip4/127.0.0.1/tcp/1`]}}", joining).swarm())
        .hasToString("[/ip4/127.0.0.1/tcp/1]");
    assertThat(
            parse("{`Bootstrap`: [`auto`]}", Map.of("STARTRAIL_PUBLIC", "false")).autoBootstrap())
        .isFalse();
  }

  @ParameterizedTest
  @EnumSource
  void aBadValueIsNamedAndCreatesNothing(NodeKey key) {
    String variable = Overrides.variableOf(key.path);
    NodeBuilder builder =
        Node.builder().repo(repo).overrides(Overrides.of(Map.of(variable, "0.0.0.0:4002")));
    assertThatThrownBy(builder::start).hasMessageStartingWith(variable + " has a bad value; ");
    assertThat(repo).isEmptyDirectory();
  }

  private static RepoConfig parse(String json, Map<String, String> environment) {
    return RepoConfig.parse(json.replace('`', '"').getBytes(UTF_8), Overrides.of(environment));
  }
}
