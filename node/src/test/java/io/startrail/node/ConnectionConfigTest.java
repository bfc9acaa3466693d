package io.startrail.node;

import static io.startrail.node.Nodes.done;
import static io.startrail.node.Nodes.link;
import static io.startrail.node.Nodes.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.node.net.ConnectionLimits;
import io.startrail.node.net.Swarm;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code Swarm.ConnMgr}, {@code Routing.Type}, and the redialling of configured peers. */
class ConnectionConfigTest {
  @RegisterExtension final Nodes nodes = new Nodes();
  @TempDir Path repo;

  private static RepoConfig parse(String json) {
    return RepoConfig.parse(json.replace('`', '"').getBytes(UTF_8));
  }

  private static RepoConfig connMgr(String members) {
    return parse("{`Swarm`: {`ConnMgr`: {" + members + "}}}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          `Type`: `basic`, `LowWater`: 32, `HighWater`: 96 | 32 | 96 | PT20S | PT10S
          `HighWater`: 30, `GracePeriod`: `1m30s`, `SilencePeriod`: `.5s` | 20 | 30 | PT90S | PT0.5S
          `highwater`: `30`, `LowWater`: null, `GracePeriod`: `0` | 20 | 30 | PT0S | PT10S
          `HighWater`: 30, `Type`: ``, `GracePeriod`: `default` | 20 | 30 | PT20S | PT10S
          """)
  void limitsAreRead(String members, int low, int high, Duration grace, Duration silence) {
    assertThat(connMgr(members).limits())
        .isEqualTo(new ConnectionLimits(low, high, grace, silence));
  }

  @ParameterizedTest
  @ValueSource(strings = {"`Type`: `none`", "`LowWater`: 0", "`HighWater`: 0"})
  void trimmingIsSwitchedOffAsInKubo(String members) {
    assertThat(connMgr(members).limits()).isEqualTo(ConnectionLimits.NONE);
  }

  @Test
  void limitsStayBelowTheSocketsWithAWarning() {
    assertThat(connMgr("").limits()).isEqualTo(ConnectionLimits.DEFAULT);
    assertThat(connMgr("").skipped()).isEmpty();

    RepoConfig config = connMgr("`LowWater`: 99999999999");

    assertThat(config.limits().high()).isEqualTo(ConnectionLimits.MOST_PEERS);
    assertThat(config.limits().low()).isLessThan(config.limits().high());
    assertThat(config.skipped()).singleElement().asString().contains("Swarm.ConnMgr", "sockets");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          `Type`: `fancy` | Type must be basic or none
          `LowWater`: -1 | LowWater must be a whole number
          `HighWater`: 1.5 | HighWater must be a whole number
          `HighWater`: [] | HighWater must be a whole number
          `LowWater`: 9, `HighWater`: 8 | LowWater (9) must not be above HighWater (8)
          `GracePeriod`: 20 | GracePeriod must be a duration
          `GracePeriod`: `-1s` | GracePeriod must be a duration
          `GracePeriod`: `99999999h` | GracePeriod must be a duration
          `SilencePeriod`: `0s` | SilencePeriod must be at least 100ms
          """)
  void aBadLimitIsNamed(String members, String message) {
    assertThatThrownBy(() -> connMgr(members))
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining("Swarm.ConnMgr." + message);
  }

  @Test
  void relaysAreTakenUnlessTheConfigSaysNo() {
    String config = "{`Swarm`: {`RelayClient`: %s}}";
    assertThat(parse(config.formatted("{`Enabled`: null}")).takesRelays()).isTrue();
    assertThat(parse(config.formatted("{`enabled`: false}")).takesRelays()).isFalse();
    for (String wrong : List.of("{`Enabled`: `no`}", "{`Enabled`: []}", "false")) {
      assertThatThrownBy(() -> parse(config.formatted(wrong)))
          .hasMessage("Swarm.RelayClient.Enabled must be true or false");
    }
  }

  @Test
  void anUnknownRoutingTypeIsRefusedAndOneOfKubosOwnIsSkipped() {
    assertThatThrownBy(() -> parse("{`Routing`: {`Type`: `dhtsever`}}"))
        .hasMessageContaining("Routing.Type must be auto, autoclient");
    assertThat(parse("{`Routing`: {`Type`: `custom`}}").skipped()).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "auto, true, true",
    "dht, true, true",
    "dhtserver, true, true",
    "autoclient, false, true",
    "dhtclient, false, true",
    "none, false, false"
  })
  void theRoutingTypeDecidesWhetherTheNodeServesAndSearches(
      String type, boolean serves, boolean searches) throws Exception {
    Files.writeString(repo.resolve("config"), "{\"Routing\": {\"Type\": \"" + type + "\"}}");
    Node node = nodes.start(builder -> builder.repo(repo));
    Node server = nodes.start();
    link(node, server);

    assertThat(server.switchboard().swarm.infoOf(node.id()).protocols())
        .filteredOn(protocol -> protocol.contains("/kad/"))
        .hasSize(serves ? 2 : 0);
    assertThat(
            done(
                node.switchboard()
                    .closestPeers(node.id().toBytes())
                    .exceptionally(noDht -> List.of())))
        .hasSize(searches ? 1 : 0);
  }

  @Test
  void aBootstrapPeerThatHangsUpAtOnceIsDialledEverLessOften() throws Exception {
    Node hub = nodes.start(builder -> builder.timeScale(100));
    Switchboard board = hub.switchboard();
    List<Long> dialledAt = new CopyOnWriteArrayList<>();
    Swarm.Observer rude =
        new Swarm.Observer() {
          @Override
          public void onConnected(PeerId peer) {
            dialledAt.add(board.loop.now());
            hub.disconnect(peer);
          }
        };
    done(
        board.loop.call(
            () -> {
              board.swarm.addObserver(rude);
              return CompletableFuture.completedFuture(true);
            }));

    nodes.start(builder -> builder.bootstrap(hub.addresses()).timeScale(100));

    until(() -> dialledAt.size() >= 8);
    assertThat(Duration.ofNanos(dialledAt.get(7) - dialledAt.get(0)))
        .isGreaterThan(Duration.ofSeconds(1 + 2 + 4 + 8 + 16 + 32));
  }
}
