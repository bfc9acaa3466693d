package io.startrail.node;

import static io.startrail.node.Nodes.LONG;
import static io.startrail.node.Nodes.add;
import static io.startrail.node.Nodes.bytes;
import static io.startrail.node.Nodes.done;
import static io.startrail.node.Nodes.link;
import static io.startrail.node.Nodes.read;
import static io.startrail.node.Nodes.until;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.node.files.StoredFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class TransferTest {
  @RegisterExtension final Nodes nodes = new Nodes();

  @Test
  void aFileLargerThanTheWindowGoesFromDiskToDisk(@TempDir Path repos) throws Exception {
    Node origin = nodes.start(builder -> builder.repo(repos.resolve("origin")));
    Node reader = nodes.start(builder -> builder.repo(repos.resolve("reader")));
    byte[] data = bytes(7_000_000, 1);
    StoredFile file = add(origin, data, Block.MAX_BYTES);
    link(reader, origin);

    assertThat(read(reader, file.root())).isEqualTo(data);
    assertThat(file.blocks()).hasSize(5).allMatch(reader::has);
  }

  @Test
  void eachBlockOfAFileWithManyHoldersIsAcceptedOnce() throws Exception {
    Map<PeerId, Integer> blocksFrom = new ConcurrentHashMap<>();
    Node reader =
        nodes.start(
            b -> b.onBlock((sender, cid, size) -> blocksFrom.merge(sender, 1, Integer::sum)));
    byte[] data = bytes(400 * 2000, 2);
    Cid root = null;
    for (int i = 0; i < 3; i++) {
      Node holder = nodes.start();
      root = add(holder, data, 2000).root();
      link(reader, holder);
    }

    assertThat(read(reader, root)).isEqualTo(data);
    assertThat(reader.peers()).containsAll(blocksFrom.keySet());
    assertThat(blocksFrom.values().stream().mapToInt(count -> count).sum()).isEqualTo(400 + 3 + 1);
  }

  @Test
  void aBlockIsFoundThroughTheDhtAndThenProvidedByItsReader() throws Exception {
    Node hub = nodes.start();
    Node origin = nodes.start(builder -> builder.bootstrap(hub.addresses()));
    Cid cid = origin.put(bytes(5000, 3));
    done(origin.joined());
    done(origin.provide(cid.multihash()));
    Node reader = nodes.start();
    link(reader, hub);

    assertThat(done(reader.get(cid, LONG))).isEqualTo(bytes(5000, 3));

    origin.crash();
    Node late = nodes.start(builder -> builder.role(Role.LIGHT));
    link(late, hub);
    assertThat(done(late.get(cid, LONG))).isEqualTo(bytes(5000, 3));
    assertThat(late.has(cid)).isFalse();
    assertThat(late.addresses()).isEmpty();
  }

  @Test
  void aLightNodeServesNothing() throws Exception {
    Node full = nodes.start();
    Node light = nodes.start(builder -> builder.role(Role.LIGHT));
    Cid cid = light.put(bytes(100, 4));
    link(light, full);

    assertThatThrownBy(() -> done(full.get(cid, Duration.ofMillis(300))))
        .hasCauseInstanceOf(TimeoutException.class)
        .hasMessageContaining("getting " + cid);
    until(() -> !full.switchboard().wants(cid.multihash().toBytes()));
  }

  @Test
  void stoppingFailsWhatIsPendingAndFreesThePort() throws Exception {
    Node node = nodes.start();
    List<String> addresses = node.addresses();
    CompletableFuture<byte[]> pending = node.get(Cid.ofRaw(bytes(10, 5)), LONG);

    node.close();

    assertThatThrownBy(() -> done(pending)).hasMessageContaining("the node has stopped");
    assertThatThrownBy(() -> done(node.refreshRouting())).hasMessageContaining("has stopped");
    assertThat(nodes.start(builder -> builder.seed(0).listen(addresses)).addresses())
        .isEqualTo(addresses);
  }

  @Test
  void aConnectionWorksOnInBothDirectionsAtASteadyCountOfStreams() throws Exception {
    List<Node> pair = List.of(nodes.start(), nodes.start());
    link(pair.get(0), pair.get(1));
    Switchboard board = pair.get(0).switchboard();

    for (int i = 0; i < 2400; i++) {
      Node reader = pair.get(i % 2);
      byte[] data = bytes(2000, i);
      Cid cid = pair.get(1 - i % 2).put(data);
      assertThat(done(reader.get(cid, Nodes.LONG))).isEqualTo(data);
    }

    until(() -> done(board.loop.call(() -> completedFuture(board.swarm.streamCount()))) <= 4);
    assertThat(board.dialledIn() + pair.get(1).switchboard().dialledIn()).isEqualTo(1);
  }
}
