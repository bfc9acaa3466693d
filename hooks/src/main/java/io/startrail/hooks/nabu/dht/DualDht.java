package io.startrail.hooks.nabu.dht;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Memory;
import io.startrail.hooks.nabu.api.NodeContext;
import io.startrail.hooks.nabu.identify.OwnAddresses;
import io.startrail.hooks.nabu.net.Addresses;
import io.startrail.hooks.nabu.net.Link;
import io.startrail.hooks.nabu.net.Peers;
import io.startrail.hooks.nabu.net.Streams;
import io.startrail.hooks.weave.Futures;
import io.startrail.kademlia.Contact;
import io.startrail.kademlia.DualKademlia;
import io.startrail.kademlia.Kademlia;
import io.startrail.kademlia.Network;
import io.startrail.kademlia.Parameters;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The agent's {@link DualKademlia} on a Nabu, for any thread and in the cache's types.
 *
 * <p>Nabu's own findProviders and provideBlock are not used: they cannot be cancelled, wait without
 * limit on a silent peer, start threads that keep the JVM alive, and reset each stream before its
 * message is sure to have been read.
 */
public final class DualDht {
  public static final Set<String> PROTOCOLS =
      Set.of(Network.PUBLIC.protocol(), Network.LAN.protocol());

  final NabuTransport transport;
  final DualKademlia dhts;
  private final NodeContext node;
  private final Peers peers;
  private final Streams streams;
  private final DhtThread thread;
  private final NabusTables nabus;
  private final Upkeep upkeep;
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
    thread = new DhtThread(node.workers().dht(), node.guard());
    transport = new NabuTransport(node, thread, peers, streams, own);
    nabus = new NabusTables(node, engine, peers);
    // No values are kept: checking one's signature would hold up a network thread of the host.
    Parameters parameters =
        new Parameters(
            Parameters.K, Parameters.ALPHA, Parameters.RECORD_LIFETIME, memory::forRecords, 0);
    dhts = new DualKademlia(transport, thread, parameters, new Random());
    transport.favour(dhts::inTable);
    upkeep = new Upkeep(dhts, peers, nabus, node.workers().network());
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
      LanServer responder =
          new LanServer(peers, dhts.in(Network.LAN).server(), new Lookups(tap, transport));
      lanServer = streams.server(Network.LAN.protocol(), responder);
      node.api().call(Libp2p.ADD_PROTOCOL, node.host(), lanServer);
    }
    thread.execute(() -> upkeep.tick(tap.caching()));
    return List.of(Network.LAN.protocol());
  }

  public Stream<Link> lanLinks() {
    return peers.links().filter(link -> NabuTransport.serves(link, Network.LAN));
  }

  /** Whether the peer is in either of the agent's routing tables. */
  public boolean inTable(PeerId peer) {
    return dhts.inTable(peer);
  }

  /** Reads Nabu's routing table afresh, so it may block. */
  public int publicServers() {
    transport.nabuKnows(nabus.servers());
    return countServers(Network.PUBLIC);
  }

  public int lanServers() {
    return countServers(Network.LAN);
  }

  private int countServers(Network network) {
    Kademlia dht = dhts.in(network);
    return dht.tableSize()
        + (int)
            transport.knownServers(network).stream().filter(one -> !dht.inTable(one.id())).count();
  }

  public CompletableFuture<List<Provider>> findProviders(
      Multihash key, int limit, Consumer<Provider> onFound) {
    Consumer<Contact> tell =
        found -> {
          if (!found.addresses().isEmpty()) {
            onFound.accept(Contacts.toProvider(found));
          }
        };
    return Futures.flatMap(
        node.workers().network().call(() -> nabus.providersOf(key)),
        stored -> providers(() -> dhts.findProviders(key, limit, stored, tell)));
  }

  public CompletableFuture<Void> provide(Multihash key) {
    return thread.call(() -> dhts.provide(key));
  }

  public CompletableFuture<List<Provider>> closestPeers(byte[] key) {
    return providers(() -> dhts.closestPeers(key));
  }

  public CompletableFuture<List<Provider>> closestPeers(Dht dht, byte[] key) {
    return providers(() -> in(dht).closestPeers(key));
  }

  public CompletableFuture<Void> provideAt(Provider server, List<Multihash> keys) {
    return thread.call(() -> dhts.provideAt(Contacts.of(server, Scope.PUBLIC), keys));
  }

  public CompletableFuture<Void> provideAt(Dht dht, Provider server, List<Multihash> keys) {
    return thread.call(() -> in(dht).provideAt(Contacts.of(server, Scope.PUBLIC), keys));
  }

  public CompletableFuture<@Nullable List<String>> findSelf(Dht dht, Multihash key) {
    return Futures.map(
        thread.call(() -> in(dht).findSelf(key)),
        named -> named.map(Addresses::texts).orElse(null));
  }

  public CompletableFuture<List<byte[]>> getValues(byte[] key) {
    return thread.call(() -> dhts.getValues(key));
  }

  public CompletableFuture<List<byte[]>> getValues(Dht dht, byte[] key) {
    return thread.call(() -> in(dht).getValues(key));
  }

  public CompletableFuture<Void> putValue(byte[] key, byte[] value) {
    return thread.call(() -> dhts.putValue(key, value));
  }

  /** Dials whatever addresses it is given, and looks the peer up if none leads to it. */
  public CompletableFuture<Void> connect(Provider provider) {
    return thread.call(() -> dhts.reach(Contacts.of(provider, Scope.LOOPBACK)));
  }

  private Kademlia in(Dht dht) {
    return dhts.in(dht == Dht.LAN ? Network.LAN : Network.PUBLIC);
  }

  private CompletableFuture<List<Provider>> providers(
      Supplier<CompletableFuture<List<Contact>>> search) {
    return Futures.map(thread.call(search), Contacts::toProviders);
  }
}
