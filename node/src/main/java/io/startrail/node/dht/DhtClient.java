package io.startrail.node.dht;

import static io.startrail.node.loop.Futures.all;
import static io.startrail.node.loop.Futures.any;
import static io.startrail.node.loop.Futures.then;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Swarm;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;

/** This node's own lookups, in the public DHT and the LAN's at once. Cancelling stops the walks. */
public final class DhtClient {
  private static final int MAX_VALUES = 32;
  private static final int MAX_VALUE_BYTES = 16 << 10;

  private final Swarm swarm;
  private final int k;
  private final Walker wide;
  private final List<Walker> both;

  public DhtClient(
      Loop loop, Swarm swarm, DhtServer wide, DhtServer lan, DhtSettings settings, Random random) {
    this.swarm = swarm;
    this.k = settings.k();
    this.wide = new Walker(loop, swarm, wide, settings, random);
    this.both = List.of(this.wide, new Walker(loop, swarm, lan, settings, random));
  }

  public CompletableFuture<Void> refresh() {
    return inBoth(Walker::refresh);
  }

  /** Dials a peer. If it has no address that can be dialled, it is looked up. */
  public CompletableFuture<Void> reach(PeerAddress peer) {
    if (peer.isDialable() || swarm.isConnected(peer.id())) {
      return swarm.connect(peer);
    }
    CompletableFuture<Void> reached = new CompletableFuture<>();
    Consumer<PeerAddress> dial =
        named -> {
          if (named.id().equals(peer.id()) && !reached.isDone()) {
            Futures.when(swarm.connect(named), reached::complete, anotherMayKnow -> {});
          }
        };
    DhtMessage request = DhtMessage.request(DhtMessage.FIND_NODE, peer.id().toBytes());
    CompletableFuture<Void> walks =
        inBoth(dht -> dht.walk(request, reply -> reply.closer().forEach(dial)));
    // This joins a dial that is still under way, and otherwise fails.
    Futures.after(walks, () -> Futures.forward(swarm.connect(peer), reached));
    Futures.after(reached, () -> walks.cancel(false));
    return reached;
  }

  /**
   * Gives up to {@code limit} other providers, and tells of each as it is found. Their addresses
   * are TCP at IP addresses.
   */
  public CompletableFuture<List<PeerAddress>> findProviders(
      Multihash hash, int limit, Consumer<PeerAddress> onFound) {
    DhtMessage request = DhtMessage.request(DhtMessage.GET_PROVIDERS, hash.toBytes());
    FoundProviders found = new FoundProviders(swarm, limit, onFound);
    both.forEach(dht -> dht.local.providersOf(request.key()).forEach(found::add));
    CompletableFuture<Void> walks =
        inBoth(dht -> dht.walk(request, reply -> reply.providers().forEach(found::add)));
    Futures.after(walks, found::finish);
    Futures.after(found.result, () -> walks.cancel(false));
    return found.result;
  }

  /** Leaves a record with the closest peers. Fails if none took it. */
  public CompletableFuture<Void> provide(Multihash hash) {
    return atClosest(
        hash.toBytes(),
        "provider record",
        (dht, peer) -> dht.requests.provide(peer, List.of(hash)));
  }

  /**
   * The closest servers of the public network. A node that is not on it gives those of both DHTs.
   * Their addresses are TCP at IP addresses.
   */
  public CompletableFuture<List<PeerAddress>> closestPeers(byte[] key) {
    boolean isPublic = !wide.local.table.closest(key, PeerAddress::isPublic).isEmpty();
    long target = Position.of(key);
    NavigableMap<Long, PeerAddress> byDistance = new TreeMap<>();
    Consumer<PeerAddress> add =
        server ->
            byDistance.putIfAbsent(
                Position.distance(Position.of(server.id().toBytes()), target),
                server.withAddresses(dialableAt(server)));
    CompletableFuture<Void> walks =
        all(
            (isPublic ? List.of(wide) : both)
                .stream()
                    .map(dht -> then(dht.closest(key), servers -> addAll(servers, add)))
                    .toList());
    return then(walks, done -> completedFuture(byDistance.values().stream().limit(k).toList()));
  }

  private static CompletableFuture<Void> addAll(
      List<PeerAddress> servers, Consumer<PeerAddress> add) {
    servers.forEach(add);
    return completedFuture(null);
  }

  private List<Multiaddr> dialableAt(PeerAddress server) {
    return server.plainTcp().isEmpty()
        ? swarm.addressOf(server.id()).plainTcp()
        : server.plainTcp();
  }

  /** Leaves the records in each DHT that the server is in. Fails unless it took them in one. */
  public CompletableFuture<Void> provideAt(PeerAddress server, List<Multihash> keys) {
    PeerId id = server.id();
    return then(
        swarm.connect(server).thenCompose(connected -> swarm.identified(id)),
        identified ->
            any(
                both.stream()
                    .filter(dht -> dht.local.isServer(id))
                    .map(dht -> dht.requests.provide(server, keys))
                    .toList(),
                id + " did not take the provider records"));
  }

  /** The distinct values under a key, unverified. Fails if no server answered and none is held. */
  public CompletableFuture<List<byte[]>> getValues(byte[] key) {
    Set<ByteBuffer> values = new LinkedHashSet<>();
    Set<Network> answered = new HashSet<>();
    Consumer<byte[]> add =
        value -> {
          if (value.length > 0 && value.length <= MAX_VALUE_BYTES && values.size() < MAX_VALUES) {
            values.add(ByteBuffer.wrap(value));
          }
        };
    both.forEach(dht -> add.accept(dht.local.valueOf(key)));
    CompletableFuture<Void> walks =
        inBoth(
            dht ->
                dht.walk(
                    DhtMessage.request(DhtMessage.GET_VALUE, key),
                    reply -> {
                      answered.add(dht.local.network);
                      add.accept(reply.value());
                    }));
    CompletableFuture<List<byte[]>> result = new CompletableFuture<>();
    Futures.after(
        walks,
        () -> {
          if (values.isEmpty() && answered.isEmpty()) {
            result.completeExceptionally(new IOException("no DHT peer answered"));
          }
          result.complete(values.stream().map(ByteBuffer::array).toList());
        });
    Futures.after(result, () -> walks.cancel(false));
    return result;
  }

  /** Leaves a value with the closest peers, and here if it is valid. Fails if no peer took it. */
  public CompletableFuture<Void> putValue(byte[] key, byte[] value) {
    try {
      both.forEach(dht -> dht.local.store(key, value));
    } catch (MalformedException notForUs) {
      // The servers judge for themselves.
    }
    return atClosest(
        key,
        "value",
        (dht, peer) ->
            dht.requests
                .ask(peer, DhtMessage.put(key, value))
                .thenCompose(
                    echo ->
                        Arrays.equals(echo.value(), value)
                            ? completedFuture(null)
                            : failedFuture(new IOException("the peer holds another value"))));
  }

  private CompletableFuture<Void> atClosest(
      byte[] key, String what, BiFunction<Walker, PeerAddress, CompletableFuture<Void>> give) {
    String failure = "no DHT peer took the " + what;
    Function<Walker, CompletableFuture<Void>> inOne =
        dht ->
            then(
                dht.closest(key),
                peers -> any(peers.stream().map(peer -> give.apply(dht, peer)).toList(), failure));
    return any(both.stream().map(inOne).toList(), failure);
  }

  private CompletableFuture<Void> inBoth(Function<Walker, CompletableFuture<?>> work) {
    return all(both.stream().map(work).toList());
  }
}
