package io.startrail.kademlia;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;

/** A node's lookups and records, in the public DHT and the LAN's at once. Cancelling stops them. */
public final class DualKademlia {
  private final DhtTransport transport;
  private final Kademlia wide;
  private final Kademlia lan;
  private final List<Kademlia> both;
  private final PeerFinder finder;

  public DualKademlia(
      DhtTransport transport, Scheduler scheduler, Parameters parameters, Random random) {
    this.transport = transport;
    this.wide = new Kademlia(DhtNetwork.PUBLIC, transport, scheduler, parameters, random);
    this.lan = new Kademlia(DhtNetwork.LAN, transport, scheduler, parameters, random);
    this.both = List.of(wide, lan);
    this.finder = new PeerFinder(transport, scheduler, both);
  }

  /** From any thread. */
  public Kademlia in(DhtNetwork network) {
    return network == DhtNetwork.PUBLIC ? wide : lan;
  }

  /** Whether the peer is in either routing table. From any thread. */
  public boolean inTable(PeerId peer) {
    return wide.inTable(peer) || lan.inTable(peer);
  }

  public CompletableFuture<Void> refresh() {
    return Futures.then(inBoth(Kademlia::refresh), ended -> completedFuture(null));
  }

  /** Dials a peer, and looks it up if its addresses are missing or no longer right. */
  public CompletableFuture<Void> reach(Contact peer) {
    return finder.reach(peer);
  }

  /**
   * Gives up to {@code limit} other providers at their usable addresses, and tells of each as it is
   * found. It starts from the records that were left here, and those that the host knows.
   */
  public CompletableFuture<List<Contact>> findProviders(
      Multihash hash, int limit, List<Contact> known, Consumer<Contact> onFound) {
    DhtMessage request = DhtMessage.request(DhtMessage.GET_PROVIDERS, hash.toBytes());
    FoundProviders found = new FoundProviders(transport, finder::hasLatelyFailed, limit, onFound);
    both.forEach(dht -> dht.server().providersOf(request.key()).forEach(found::add));
    known.forEach(found::add);
    if (!found.result.isDone()) {
      BiConsumer<Contact, DhtMessage> onReply =
          (server, reply) -> reply.providers().forEach(provider -> found.add(provider, server));
      CompletableFuture<?> walks = inBoth(dht -> dht.walk(request, onReply));
      Futures.after(walks, found::finish);
      Futures.cancelWith(found.result, walks);
    }
    return found.result;
  }

  /** Leaves a record with the closest servers. Fails if none took it. */
  public CompletableFuture<Void> provide(Multihash hash) {
    return atClosest(
        hash.toBytes(), "provider record", (dht, server) -> dht.provideAt(server, List.of(hash)));
  }

  /** The closest servers of the public network. A node that is not on it gives those of both. */
  public CompletableFuture<List<Contact>> closestPeers(byte[] key) {
    long target = Position.of(key);
    NavigableMap<Long, Contact> byDistance = new TreeMap<>();
    Consumer<Contact> add =
        server ->
            byDistance.putIfAbsent(
                Position.distance(Position.of(server.id().toBytes()), target), server);
    List<Kademlia> dhts = wide.hasPublicServers() ? List.of(wide) : both;
    return Futures.then(
        Futures.countSuccesses(
            dhts.stream().map(dht -> forEach(dht.closestPeers(key), add)).toList()),
        ended -> completedFuture(byDistance.values().stream().limit(wide.parameters.k()).toList()));
  }

  /** Leaves the records in each DHT that the server is in. Fails unless it took them in one. */
  public CompletableFuture<Void> provideAt(Contact server, List<Multihash> keys) {
    return Futures.any(
        both.stream().map(dht -> dht.provideAt(server, keys)).toList(),
        server.id() + " did not take the provider records");
  }

  /** The distinct values here and elsewhere, unverified. Fails if none is and nobody answered. */
  public CompletableFuture<List<byte[]>> getValues(byte[] key) {
    return getValues(key, value -> {});
  }

  /** Also tells of each as it is found, as a silent server may keep the lookup open for long. */
  public CompletableFuture<List<byte[]>> getValues(byte[] key, Consumer<byte[]> onFound) {
    Set<ByteBuffer> values = new LinkedHashSet<>();
    Consumer<byte[]> add =
        value -> {
          if (values.add(ByteBuffer.wrap(value))) {
            onFound.accept(value);
          }
        };
    both.stream()
        .map(dht -> dht.server().valueOf(key))
        .filter(value -> value.length > 0)
        .forEach(add);
    return Futures.then(
        inBoth(dht -> dht.getValues(key, add)),
        answered ->
            answered == 0 && values.isEmpty()
                ? failedFuture(new IOException("no DHT peer answered"))
                : completedFuture(values.stream().map(ByteBuffer::array).toList()));
  }

  /** Leaves a value with the closest servers, and here if it is valid. Fails if none took it. */
  public CompletableFuture<Void> putValue(byte[] key, byte[] value) {
    try {
      both.forEach(dht -> dht.server().store(key, value));
    } catch (MalformedException notForUs) {
      // The servers judge for themselves.
    }
    List<DhtMessage> put = List.of(DhtMessage.put(key, value));
    return atClosest(
        key,
        "value",
        (dht, server) ->
            Futures.then(
                Futures.then(
                    dht.requests.connect(server), up -> dht.requests.exchange(server, put)),
                echo ->
                    Futures.check(Arrays.equals(echo.value(), value), "it holds another value")));
  }

  private CompletableFuture<Void> atClosest(
      byte[] key, String what, BiFunction<Kademlia, Contact, CompletableFuture<Void>> give) {
    String failure = "no DHT peer took the " + what;
    Function<Kademlia, CompletableFuture<Void>> inOne =
        dht ->
            Futures.then(
                dht.closest(key),
                servers ->
                    Futures.any(
                        servers.stream().map(server -> give.apply(dht, server)).toList(), failure));
    return Futures.any(both.stream().map(inOne).toList(), failure);
  }

  private static <T> CompletableFuture<Void> forEach(
      CompletableFuture<List<T>> work, Consumer<T> action) {
    return Futures.then(
        work,
        results -> {
          results.forEach(action);
          return completedFuture(null);
        });
  }

  private CompletableFuture<Long> inBoth(Function<Kademlia, CompletableFuture<?>> work) {
    return Futures.countSuccesses(both.stream().map(work).toList());
  }
}
