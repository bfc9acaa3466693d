package io.startrail.node.dht;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Swarm;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** This node's own lookups. Cancelling a future stops its walk. */
public final class DhtClient {
  private static final Duration LOOKUP_TIME = Duration.ofSeconds(60);
  private static final int MAX_LOOKUPS = 1024;

  private final Loop loop;
  private final Swarm swarm;
  private final DhtServer local;
  private final DhtSettings settings;
  private final Random random;
  private final Requests requests;
  private final PeerId self;
  private int lookups;

  public DhtClient(Loop loop, Swarm swarm, DhtServer local, DhtSettings settings, Random random) {
    this.loop = loop;
    this.swarm = swarm;
    this.local = local;
    this.settings = settings;
    this.random = random;
    this.requests = new Requests(loop, swarm);
    this.self = swarm.self().id();
  }

  /** Meets this node's neighbours, which makes it known to them, and then some strangers. */
  public CompletableFuture<Void> refresh() {
    byte[] digest = new byte[32];
    random.nextBytes(digest);
    // Nabu reads the key of a FIND_NODE as a multihash.
    byte[] anywhere = Multihash.of(0x12, digest).toBytes();
    return closest(self.toBytes()).thenCompose(met -> closest(anywhere)).thenAccept(met -> {});
  }

  /** Dials a peer. If its addresses are missing, they are looked up. */
  public CompletableFuture<Void> reach(PeerAddress peer) {
    if (!peer.addresses().isEmpty() || swarm.isConnected(peer.id())) {
      return swarm.connect(peer);
    }
    List<PeerAddress> named = new ArrayList<>(List.of(peer));
    return walk(
            DhtMessage.request(DhtMessage.FIND_NODE, peer.id().toBytes()),
            reply ->
                reply.closer().stream()
                    .filter(other -> other.id().equals(peer.id()))
                    .forEach(other -> named.set(0, other)))
        .thenCompose(closest -> swarm.connect(named.get(0)));
  }

  /** Gives up to {@code limit} other providers, and tells of each as it is found. */
  public CompletableFuture<List<PeerAddress>> findProviders(
      Multihash hash, int limit, Consumer<PeerAddress> onFound) {
    byte[] key = hash.toBytes();
    Map<PeerId, PeerAddress> found = new LinkedHashMap<>();
    CompletableFuture<List<PeerAddress>> result = new CompletableFuture<>();
    Runnable finish = () -> result.complete(List.copyOf(found.values()));
    Consumer<PeerAddress> collect =
        provider -> {
          PeerAddress known = found.get(provider.id());
          boolean news =
              known == null || (known.addresses().isEmpty() && !provider.addresses().isEmpty());
          if (news && !result.isDone() && !provider.id().equals(self)) {
            found.put(provider.id(), provider);
            onFound.accept(provider);
            if (found.size() >= limit) {
              finish.run();
            }
          }
        };
    local.providersOf(key).forEach(collect);
    CompletableFuture<List<PeerAddress>> walk =
        walk(
            DhtMessage.request(DhtMessage.GET_PROVIDERS, key),
            reply -> reply.providers().forEach(collect));
    Futures.after(walk, finish);
    Futures.after(result, () -> walk.cancel(false));
    return result;
  }

  /** Leaves a record with the closest peers. Fails if none took it. */
  public CompletableFuture<Void> provide(Multihash hash) {
    CompletableFuture<Void> result = new CompletableFuture<>();
    CompletableFuture<List<PeerAddress>> walk = closest(hash.toBytes());
    Futures.when(
        walk, peers -> Futures.forward(store(hash, peers), result), result::completeExceptionally);
    Futures.after(result, () -> walk.cancel(false));
    return result;
  }

  private CompletableFuture<Void> store(Multihash hash, List<PeerAddress> peers) {
    byte[] record =
        new DhtMessage(DhtMessage.ADD_PROVIDER, hash.toBytes(), List.of(), List.of(swarm.self()))
            .encode();
    CompletableFuture<Boolean> taken = CompletableFuture.completedFuture(false);
    for (PeerAddress peer : peers) {
      CompletableFuture<Boolean> byPeer =
          requests.tell(peer, record).handle((done, failure) -> failure == null);
      taken = taken.thenCombine(byPeer, Boolean::logicalOr);
    }
    return taken.thenCompose(
        any ->
            any
                ? CompletableFuture.<Void>completedFuture(null)
                : failedFuture(new IOException("no DHT peer took the provider record")));
  }

  private CompletableFuture<List<PeerAddress>> closest(byte[] key) {
    return walk(DhtMessage.request(DhtMessage.FIND_NODE, key), reply -> {});
  }

  private CompletableFuture<List<PeerAddress>> walk(
      DhtMessage request, Consumer<DhtMessage> onReply) {
    if (lookups >= MAX_LOOKUPS) {
      return failedFuture(new IOException(MAX_LOOKUPS + " DHT lookups are running already"));
    }
    byte[] wire = request.encode();
    CompletableFuture<List<PeerAddress>> walk =
        new Lookup(request.key(), settings, loop, peer -> ask(peer, wire, onReply))
            .start(self, local.table.closest(request.key(), self));
    lookups++;
    Futures.after(walk, () -> lookups--);
    loop.limit(walk, loop.unhurried(LOOKUP_TIME), () -> "a DHT lookup");
    return walk;
  }

  private CompletableFuture<List<PeerAddress>> ask(
      PeerAddress peer, byte[] request, Consumer<DhtMessage> onReply) {
    CompletableFuture<DhtMessage> asked = requests.ask(peer, request);
    Futures.when(
        asked,
        reply -> {
          local.table.addIfAbsent(peer);
          onReply.accept(reply);
        },
        failure -> {
          // A slow peer stays while it is connected, or a busy moment could empty the table.
          if (!swarm.isConnected(peer.id())) {
            local.table.remove(peer);
          }
        });
    return asked.thenApply(DhtMessage::closer);
  }
}
