package io.startrail.node;

import static io.startrail.node.Nodes.bytes;
import static io.startrail.node.Nodes.done;
import static io.startrail.node.Nodes.link;
import static io.startrail.node.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Want;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class TrimmingTest {
  @RegisterExtension final Nodes nodes = new Nodes();
  @TempDir Path repo;

  private Node startWith(int low, int high, String grace) throws IOException {
    Files.writeString(
        repo.resolve("config"),
        """
        {"Swarm": {"ConnMgr":
          {"LowWater": %d, "HighWater": %d, "GracePeriod": "%s", "SilencePeriod": "100ms"}}}"""
            .formatted(low, high, grace));
    return nodes.start(builder -> builder.repo(repo).inMemory());
  }

  /** They may be trimmed before they have been identified. */
  private void connectIdlePeers(Node node, int count) throws Exception {
    for (int i = 0; i < count; i++) {
      Node idle = nodes.start(builder -> builder.role(Role.LIGHT));
      done(idle.connect(node.addresses().get(0)).exceptionally(trimmed -> null));
    }
  }

  private static void awaitDials(Node node, int count) {
    until(() -> node.switchboard().dialledIn() >= count);
  }

  @Test
  void aReaderAndASourceOutlastAHundredNewerPeersEvenAboveTheLowMark() throws Exception {
    Node node = startWith(1, 2, "0s");
    ScriptedPeer reader = nodes.scripted(node);
    ScriptedPeer source = nodes.scripted(node);
    Cid leaf = node.put(bytes(1000, 1));
    reader.send(Message.ofWants(List.of(Want.block(leaf, 1))));
    until(() -> reader.blocks().contains(leaf));
    Cid fetched = Cid.ofRaw(bytes(1000, 2));
    var fetch = node.get(fetched, Nodes.LONG);
    until(() -> !source.received.isEmpty());
    source.give(fetched, bytes(1000, 2));
    done(fetch);

    connectIdlePeers(node, 100);

    awaitDials(node, 102);
    until(() -> node.peers().size() <= 2);
    assertThat(node.peers()).containsExactlyInAnyOrder(reader.id(), source.id());
  }

  @Test
  void idlePeersGoFirstThenTheRoutingTableThenThoseWhoWaitForABlock() throws Exception {
    Node node = startWith(2, 2, "0s");
    ScriptedPeer waiting = nodes.scripted(node);
    waiting.sync();
    Node server = nodes.start();
    link(server, node);
    until(() -> node.switchboard().routingTableSize() == 1);

    connectIdlePeers(node, 3);
    awaitDials(node, 5);
    until(() -> node.peers().size() <= 2);
    assertThat(node.peers()).containsExactlyInAnyOrder(waiting.id(), server.id());

    Node origin = nodes.start(builder -> builder.role(Role.LIGHT));
    node.switchboard().keepConnected(origin.id().toBytes(), true);
    link(origin, node);
    until(() -> node.peers().size() <= 2);
    assertThat(node.peers()).containsExactlyInAnyOrder(waiting.id(), origin.id());
  }

  @Test
  void aTransferThatHasEndedKeepsNobody() throws Exception {
    Node node = nodes.start(builder -> builder.connectionLimits(0, 1, Duration.ZERO).timeScale(50));
    ScriptedPeer reader = nodes.scripted(node);
    Cid leaf = node.put(bytes(1000, 1));
    reader.send(Message.ofWants(List.of(Want.block(leaf, 1))));
    until(() -> reader.blocks().contains(leaf));
    Node friend = nodes.start();
    node.protect(friend.id());
    link(friend, node);

    until(() -> node.peers().equals(List.of(friend.id())));
  }
}
