package io.startrail.it.node;

import static io.startrail.it.harness.Wait.PATIENCE;
import static io.startrail.it.harness.Wait.await;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.OnEachHost;
import io.startrail.node.Node;
import io.startrail.node.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Idle peers must not push out the readers of a cache. */
class CrowdedIT extends OnEachHost {
  private static final int IDLE_PEERS = 100;
  private static final int HIGH_WATER = 8;

  @Test
  void readersInATransferOutlastAHundredIdlePeers() throws Exception {
    EventLoopGroup loops = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    lab.afterTest(() -> loops.shutdownGracefully(0, 5, SECONDS).await());
    Node origin = lab.node(Node.builder().eventLoops(loops));
    List<Cid> blocks =
        List.of(origin.put(Content.random(1, 100_000)), origin.put(Content.random(2, 100_000)));
    Host cache =
        lab.host(kind)
            .config(
                "Swarm.ConnMgr",
                Map.of("HighWater", HIGH_WATER, "GracePeriod", "2s", "SilencePeriod", "100ms"))
            .setting(
                "Sites",
                blocks.stream()
                    .map(cid -> Map.of("Root", cid.toString(), "Origins", origin.addresses()))
                    .toList())
            .start();
    await("both are cached").until(() -> blocks.stream().allMatch(cache.repo()::caches));
    origin.close();
    List<Node> readers = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      readers.add(connect(loops, cache));
      done(readers.get(i).get(blocks.get(0), PATIENCE));
    }

    List<Node> idle = new ArrayList<>();
    while (idle.size() < IDLE_PEERS) {
      idle.add(connect(loops, cache));
    }
    // Nabu has no high mark, and the agent must not hang up on those who dialled it.
    if (kind == HostKind.EMBEDDED) {
      await("a trim").until(() -> connected(idle) <= HIGH_WATER);
    }

    assertThat(connected(readers)).isEqualTo(readers.size());
    for (Node reader : readers) {
      assertThat(done(reader.get(blocks.get(1), PATIENCE))).isEqualTo(Content.random(2, 100_000));
    }
    if (kind == HostKind.NABU) {
      assertThat(connected(idle)).isEqualTo(IDLE_PEERS);
    }
  }

  private Node connect(EventLoopGroup loops, Host cache) throws Exception {
    Node node = lab.node(Node.builder().eventLoops(loops).role(Role.LIGHT));
    done(node.connect(cache.address()));
    return node;
  }

  private static long connected(List<Node> nodes) {
    return nodes.stream().filter(node -> !node.peers().isEmpty()).count();
  }

  private static <T> T done(CompletableFuture<T> future) throws Exception {
    return future.get(PATIENCE.toSeconds(), SECONDS);
  }
}
