package io.startrail.cache.site;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.announce.QuietHost;
import io.startrail.cache.port.Provider;
import io.startrail.cache.run.Loop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;

class KeptConnectionsTest {
  private static final Provider ORIGIN =
      new Provider(QuietHost.peer("origin"), List.of("/ip4/192.0.2.7/tcp/4001"));

  private final List<Integer> dialledAt = new ArrayList<>();
  private int second;
  private int hangsUpAt;

  /** Its origin takes every dial, and hangs up after two seconds, but once stays for long. */
  private final class FlappingHost extends QuietHost {
    FlappingHost() {
      super("cache");
    }

    @Override
    public CompletableFuture<Void> connect(Provider provider) {
      dialledAt.add(second);
      hangsUpAt = second + (dialledAt.size() == 8 ? 100 : 2);
      return CompletableFuture.completedFuture(null);
    }

    @Override
    public List<PeerId> connectedPeers() {
      return second < hangsUpAt ? List.of(ORIGIN.peer()) : List.of();
    }
  }

  @Test
  void anOriginThatHangsUpIsDialledEverLessOftenUntilAConnectionLasts() {
    Loop loop = new Loop(() -> SECONDS.toNanos(second), Assertions::fail);
    KeptConnections connections = new KeptConnections(loop, new FlappingHost());

    for (; second < 290; second++) {
      loop.post(() -> connections.keepOnly(List.of(ORIGIN)));
      while (loop.turn(() -> {}, () -> {})) {
        // Until the dial has ended.
      }
    }

    assertThat(dialledAt).containsExactly(0, 2, 6, 14, 30, 62, 122, 182, 282, 284, 288);
  }
}
