package io.startrail.node.dht;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Swarm;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** This node's walks through one DHT, which also keep its routing table. */
final class Walker {
  private static final Duration LOOKUP_TIME = Duration.ofSeconds(60);
  private static final int MAX_LOOKUPS = 1024;

  /** A key in the last of them takes about a thousand tries to find. */
  private static final int MAX_BUCKETS = 10;

  final DhtServer local;
  final Requests requests;
  private final Loop loop;
  private final Swarm swarm;
  private final DhtSettings settings;
  private final Random random;
  private final PeerId self;
  private int lookups;

  Walker(Loop loop, Swarm swarm, DhtServer local, DhtSettings settings, Random random) {
    this.loop = loop;
    this.swarm = swarm;
    this.local = local;
    this.settings = settings;
    this.random = random;
    this.requests = new Requests(loop, swarm, local.network);
    this.self = swarm.self().id();
  }

  /** Meets this node's neighbours, which makes it known to them, and then some strangers. */
  CompletableFuture<Void> refresh() {
    if (local.table.size() == 0) {
      return completedFuture(null);
    }
    boolean isPublic = !local.table.closest(self.toBytes(), PeerAddress::isPublic).isEmpty();
    return closest(self.toBytes())
        .thenCompose(
            neighbours ->
                isPublic
                    ? walkBuckets(0, bucketsBeyond(neighbours))
                    : closest(randomKey()).thenAccept(met -> {}));
  }

  /** The buckets nearer than the farthest neighbour's have just been walked. */
  private int bucketsBeyond(List<PeerAddress> neighbours) {
    return neighbours.isEmpty()
        ? 0
        : Math.min(MAX_BUCKETS, 1 + bucketOf(neighbours.get(neighbours.size() - 1).id().toBytes()));
  }

  /** Peers list only a node that they have met, and one random walk may miss half of them. */
  private CompletableFuture<Void> walkBuckets(int from, int to) {
    if (from == to) {
      return completedFuture(null);
    }
    byte[] key = randomKey();
    while (bucketOf(key) != from) {
      key = randomKey();
    }
    return closest(key).thenCompose(met -> walkBuckets(from + 1, to));
  }

  private int bucketOf(byte[] key) {
    return Long.numberOfLeadingZeros(Position.of(key) ^ Position.of(self.toBytes()));
  }

  /** Nabu reads the key of a FIND_NODE as a multihash. */
  private byte[] randomKey() {
    byte[] digest = new byte[32];
    random.nextBytes(digest);
    return Multihash.of(0x12, digest).toBytes();
  }

  CompletableFuture<List<PeerAddress>> closest(byte[] key) {
    return walk(DhtMessage.request(DhtMessage.FIND_NODE, key), reply -> {});
  }

  /** Gives the closest servers that answered. Cancelling stops the walk. */
  CompletableFuture<List<PeerAddress>> walk(DhtMessage request, Consumer<DhtMessage> onReply) {
    if (local.table.size() == 0) {
      return completedFuture(List.of());
    }
    if (lookups >= MAX_LOOKUPS) {
      return failedFuture(new IOException(MAX_LOOKUPS + " DHT lookups are running already"));
    }
    CompletableFuture<List<PeerAddress>> walk =
        new Lookup(request.key(), settings, loop, peer -> ask(peer, request, onReply))
            .start(self, local.table.closest(request.key(), peer -> true));
    lookups++;
    Futures.after(walk, () -> lookups--);
    loop.limit(walk, loop.unhurried(LOOKUP_TIME), () -> "a DHT lookup");
    return walk;
  }

  private CompletableFuture<List<PeerAddress>> ask(
      PeerAddress peer, DhtMessage request, Consumer<DhtMessage> onReply) {
    CompletableFuture<DhtMessage> asked = requests.ask(peer, request);
    Futures.when(
        asked,
        reply -> {
          if (local.network == Network.PUBLIC || local.isServer(peer.id())) {
            local.table.addIfAbsent(peer);
          }
          onReply.accept(reply);
        },
        failure -> {
          // A slow peer stays while it is connected, or a busy moment could empty the table.
          if (!swarm.isConnected(peer.id())) {
            local.table.remove(peer);
          }
        });
    return asked.thenApply(reply -> reply.closer().stream().map(local::asMember).toList());
  }
}
