package io.startrail.hooks.nabu.dht;

import io.startrail.addresses.Dns;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Memory;
import io.startrail.hooks.nabu.api.NodeContext;
import io.startrail.hooks.nabu.identify.OwnAddresses;
import io.startrail.hooks.nabu.net.Addresses;
import io.startrail.hooks.nabu.net.Dialler;
import io.startrail.hooks.nabu.net.Link;
import io.startrail.hooks.nabu.net.Peers;
import io.startrail.hooks.nabu.net.Streams;
import io.startrail.hooks.weave.Futures;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The public DHT and the LAN's together. Each has its own servers and its own records. */
public final class DualDht {
  public static final Set<String> PROTOCOLS = Set.of(PublicTable.PROTOCOL, LanTable.PROTOCOL);
  private static final int MAX_VALUES = 32;

  /** The largest IPNS record. */
  private static final int MAX_VALUE_BYTES = 10 << 10;

  private final NodeContext node;
  private final Peers peers;
  private final Dialler dialler;
  private final Streams streams;
  private final OwnAddresses own;
  private final PublicTable publicTable;
  private final LanTable lanTable;
  private final LanRecords lanRecords;
  private final Dht wan;
  private final Dht lan;
  private final LanMembership membership;
  private @Nullable Object lanServer;

  public DualDht(
      NodeContext node,
      Object engine,
      Peers peers,
      Streams streams,
      OwnAddresses own,
      Memory memory) {
    this.node = node;
    this.peers = peers;
    this.streams = streams;
    this.own = own;
    dialler = new Dialler(node, peers);
    publicTable = new PublicTable(node, engine, peers);
    lanTable = new LanTable(peers);
    lanRecords = new LanRecords(memory::forRecords, System::nanoTime);
    wan = new Dht(node, publicTable, dialler, streams);
    lan = new Dht(node, lanTable, dialler, streams);
    membership = new LanMembership(node.self(), lanTable, lan);
  }

  /** Serves the LAN DHT while the tap listens. Returns the protocols that this adds. */
  public synchronized List<String> serveLan(Tap tap) {
    if (!tap.listening()) {
      if (lanServer != null) {
        node.api().call(Libp2p.REMOVE_PROTOCOL, node.host(), lanServer);
        lanServer = null;
      }
      return List.of();
    }
    if (lanServer == null) {
      lanServer =
          streams.server(
              LanTable.PROTOCOL, new LanServer(peers, lanTable, lanRecords, new Lookups(tap, own)));
      node.api().call(Libp2p.ADD_PROTOCOL, node.host(), lanServer);
    }
    membership.tick();
    return List.of(LanTable.PROTOCOL);
  }

  public Stream<Link> lanLinks() {
    return lanTable.links();
  }

  /** May block. */
  public int publicServers() {
    return publicTable.servers().size();
  }

  public int lanServers() {
    return lanTable.servers().size();
  }

  public CompletableFuture<List<Provider>> findProviders(
      Multihash key, int limit, Consumer<Provider> onFound) {
    Search search = new Search(Dns.system(), node.self(), limit, onFound);
    CompletableFuture<?> walks =
        Futures.flatMap(
            node.workers().network().call(() -> publicTable.records(key)),
            stored -> {
              search.add(Scope.PRIVATE, lanRecords.providersOf(key));
              search.add(Scope.PUBLIC, stored);
              return walkBoth(
                  DhtMessage.GET_PROVIDERS,
                  key.toBytes(),
                  (link, reply) ->
                      search.add(link.scope(), withOwnAddresses(link, reply.providers())));
            });
    Futures.cancelWith(search.result(), walks);
    Futures.whenDone(walks, search::finish);
    return search.result();
  }

  // Nabu names itself without an address.
  private static List<Provider> withOwnAddresses(Link server, List<Provider> providers) {
    return providers.stream()
        .map(
            each ->
                each.peer().equals(server.peer()) && each.addresses().isEmpty()
                    ? server.provider()
                    : each)
        .toList();
  }

  public CompletableFuture<Void> provide(Multihash key) {
    return atClosest(key.toBytes(), (dht, server) -> Providing.at(dht, server, own, List.of(key)));
  }

  /** Of one DHT: that in which more servers answered, and the public one among equals. */
  public CompletableFuture<List<Provider>> closestPeers(byte[] key) {
    return Futures.map(
        walkBoth(DhtMessage.FIND_NODE, key, (link, reply) -> {}),
        found ->
            found.stream().max(Comparator.comparingInt(List::size)).orElse(List.of()).stream()
                .map(DualDht::withoutNames)
                .toList());
  }

  private static Provider withoutNames(Provider server) {
    return new Provider(
        server.peer(),
        Addresses.texts(
            Addresses.parse(server.addresses()).stream().filter(Addresses::isDirect).toList()));
  }

  /** On each DHT that the server belongs to. */
  public CompletableFuture<Void> provideAt(Provider server, List<Multihash> keys) {
    if (keys.isEmpty()) {
      return CompletableFuture.completedFuture(null);
    }
    return Futures.flatMap(
        wan.dial(server),
        link ->
            anyTook(
                (link.isLocal() ? Stream.of(wan, lan) : Stream.of(wan))
                    .map(dht -> Providing.at(dht, server, own, keys))
                    .toList()));
  }

  public CompletableFuture<List<byte[]>> getValues(byte[] key) {
    NavigableSet<byte[]> values = new ConcurrentSkipListSet<>(Arrays::compare);
    return Futures.map(
        walkBoth(
            DhtMessage.GET_VALUE,
            key,
            (link, reply) -> {
              if (reply.value().length > 0
                  && reply.value().length <= MAX_VALUE_BYTES
                  && values.size() < MAX_VALUES) {
                values.add(reply.value());
              }
            }),
        ended -> List.copyOf(values));
  }

  /** A server that has stored a value sends it back. */
  public CompletableFuture<Void> putValue(byte[] key, byte[] value) {
    byte[] request = DhtMessage.request(DhtMessage.PUT_VALUE, key).withValue(value).encode();
    return atClosest(
        key,
        (dht, server) ->
            Futures.map(
                Futures.flatMap(dht.dial(server), link -> dht.ask(link, request)),
                reply -> {
                  if (!Arrays.equals(reply.value(), value)) {
                    throw new CompletionException(new IOException("the server kept another value"));
                  }
                  return server;
                }));
  }

  /** Dials whatever addresses it is given, and looks the peer up if there is none. */
  public CompletableFuture<Void> connect(Provider provider) {
    CompletableFuture<Link> link =
        dialler.canReach(provider)
            ? dialler.dial(provider, Scope.LOOPBACK)
            : Futures.flatMap(locate(provider.peer()), found -> dialler.dial(found, Scope.PUBLIC));
    return Futures.flatMap(link, connected -> CompletableFuture.<Void>completedFuture(null));
  }

  private CompletableFuture<Provider> locate(PeerId sought) {
    CompletableFuture<Provider> located = new CompletableFuture<>();
    CompletableFuture<?> walks =
        walkBoth(
            DhtMessage.FIND_NODE,
            sought.toBytes(),
            (link, reply) ->
                reply.closer().stream()
                    .filter(peer -> peer.peer().equals(sought) && dialler.canReach(peer))
                    .forEach(located::complete));
    Futures.cancelWith(located, walks);
    Futures.whenDone(walks, () -> located.complete(new Provider(sought, List.of())));
    return located;
  }

  private CompletableFuture<List<List<Provider>>> walkBoth(
      int type, byte[] key, BiConsumer<Link, DhtMessage> onReply) {
    return Futures.successes(List.of(wan.walk(type, key, onReply), lan.walk(type, key, onReply)));
  }

  private <T> CompletableFuture<Void> atClosest(
      byte[] key, BiFunction<Dht, Provider, CompletableFuture<T>> store) {
    return anyTook(
        Stream.of(wan, lan)
            .map(
                dht ->
                    Futures.flatMap(
                        dht.closest(key),
                        servers ->
                            anyTook(
                                servers.stream().map(server -> store.apply(dht, server)).toList())))
            .toList());
  }

  private static <T> CompletableFuture<Void> anyTook(List<CompletableFuture<T>> attempts) {
    return Futures.flatMap(
        Futures.successes(attempts),
        took ->
            took.isEmpty()
                ? CompletableFuture.<Void>failedFuture(new IOException("no server took the record"))
                : CompletableFuture.<Void>completedFuture(null));
  }
}
