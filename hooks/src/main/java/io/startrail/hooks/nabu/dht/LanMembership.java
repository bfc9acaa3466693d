package io.startrail.hooks.nabu.dht;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.net.Link;
import io.startrail.hooks.weave.Futures;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Keeps the node in the LAN's routing tables. A server admits a peer that connects to it, so the
 * node walks toward its own ID whenever it meets a new server, and redials those that it has lost.
 */
final class LanMembership {
  private static final long LEAST_PAUSE = TimeUnit.SECONDS.toNanos(2);
  private static final long PERIOD = TimeUnit.MINUTES.toNanos(1);
  private static final long MEMORY = TimeUnit.HOURS.toNanos(1);
  private static final int MAX_REMEMBERED = 32;

  private record Seen(Provider server, long at) {}

  private final PeerId self;
  private final LanTable table;
  private final Dht dht;
  private final Map<PeerId, Seen> remembered = new HashMap<>();
  private CompletableFuture<?> walk = CompletableFuture.completedFuture(null);
  private long walkedAt = System.nanoTime() - LEAST_PAUSE;
  private boolean metNewServer;

  LanMembership(PeerId self, LanTable table, Dht dht) {
    this.self = self;
    this.table = table;
    this.dht = dht;
  }

  void tick() {
    long now = System.nanoTime();
    remembered.values().removeIf(seen -> now - seen.at > MEMORY);
    for (Provider server : table.servers()) {
      if (remembered.size() < MAX_REMEMBERED || remembered.containsKey(server.peer())) {
        metNewServer |= remembered.put(server.peer(), new Seen(server, now)) == null;
      }
    }
    if (walk.isDone() && now - walkedAt >= (metNewServer ? LEAST_PAUSE : PERIOD)) {
      walkedAt = now;
      metNewServer = false;
      List<CompletableFuture<Link>> dials =
          remembered.values().stream().map(seen -> dht.dial(seen.server)).toList();
      walk = Futures.flatMap(Futures.successes(dials), links -> dht.closest(self.toBytes()));
    }
  }
}
