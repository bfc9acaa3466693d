package io.startrail.hooks.nabu.dht;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.nabu.api.Memory;
import io.startrail.hooks.nabu.net.AddressLists;
import io.startrail.hooks.nabu.net.OpenConnections;
import io.startrail.hooks.nabu.net.PeerConnection;
import io.startrail.hooks.weave.Futures;
import io.startrail.kademlia.Contact;
import io.startrail.kademlia.DhtNetwork;
import io.startrail.kademlia.DualKademlia;
import io.startrail.kademlia.Kademlia;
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
 * The agent's own public and LAN DHTs on a Nabu. It runs each call on the DHT's thread, and
 * translates between the cache's types and {@link DualKademlia}'s.
 *
 * <p>Nabu's own findProviders and provideBlock are not used: they cannot be cancelled, wait without
 * limit on a silent peer, start threads that keep the JVM alive, and reset each stream before its
 * message is sure to have been read.
 */
public final class DualDht {
  public static final Set<String> PROTOCOLS =
      Set.of(DhtNetwork.PUBLIC.protocol(), DhtNetwork.LAN.protocol());

  private final NabuTransport transport;
  private final DhtThread thread;
  private final NabuTables nabuTables;
  private final OpenConnections connections;
  private final DualKademlia dhts;
  private final TableMaintenance maintenance;

  public DualDht(
      NabuTransport transport,
      DhtThread thread,
      NabuTables nabuTables,
      OpenConnections connections,
      Memory memory) {
    this.transport = transport;
    this.thread = thread;
    this.nabuTables = nabuTables;
    this.connections = connections;
    // No values are kept: checking one's signature would hold up a network thread of the host.
    Parameters parameters =
        new Parameters(
            Parameters.K, Parameters.ALPHA, Parameters.RECORD_LIFETIME, memory::forRecords, 0);
    dhts = new DualKademlia(transport, thread, parameters, new Random());
    maintenance = new TableMaintenance(dhts, connections, nabuTables);
  }

  public DhtReplies replies(Tap tap) {
    return new DhtReplies(dhts, transport, tap);
  }

  public void maintainTables(boolean caching) {
    thread.execute(() -> maintenance.tick(caching));
  }

  /** The connections to peers that serve the LAN DHT. */
  public Stream<PeerConnection> lanConnections() {
    return connections.all().filter(connection -> NabuTransport.serves(connection, DhtNetwork.LAN));
  }

  /** Whether the peer is in either of the agent's routing tables. */
  public boolean inTable(PeerId peer) {
    return dhts.inTable(peer);
  }

  /** Also renews the copy of Nabu's routing table, from which walks start. */
  public CompletableFuture<Integer> countPublicServers() {
    return nabuTables
        .servers()
        .thenApply(
            servers -> {
              transport.setNabusServers(servers);
              return countServers(DhtNetwork.PUBLIC);
            });
  }

  public int countLanServers() {
    return countServers(DhtNetwork.LAN);
  }

  private int countServers(DhtNetwork network) {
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
            onFound.accept(ProviderContacts.toProvider(found));
          }
        };
    return Futures.flatMap(
        nabuTables.providersOf(key),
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
    return thread.call(() -> dhts.provideAt(ProviderContacts.of(server, Scope.PUBLIC), keys));
  }

  public CompletableFuture<Void> provideAt(Dht dht, Provider server, List<Multihash> keys) {
    return thread.call(() -> in(dht).provideAt(ProviderContacts.of(server, Scope.PUBLIC), keys));
  }

  public CompletableFuture<@Nullable List<String>> findSelf(Dht dht, Multihash key) {
    return Futures.map(
        thread.call(() -> in(dht).findSelf(key)),
        named -> named.map(AddressLists::texts).orElse(null));
  }

  public CompletableFuture<List<byte[]>> getValues(byte[] key, Consumer<byte[]> onFound) {
    return thread.call(() -> dhts.getValues(key, onFound));
  }

  public CompletableFuture<List<byte[]>> getValues(Dht dht, byte[] key) {
    return thread.call(() -> in(dht).getValues(key));
  }

  public CompletableFuture<Void> putValue(byte[] key, byte[] value) {
    return thread.call(() -> dhts.putValue(key, value));
  }

  /** Dials whatever addresses it is given, and looks the peer up if none leads to it. */
  public CompletableFuture<Void> connect(Provider provider) {
    return thread.call(() -> dhts.reach(ProviderContacts.of(provider, Scope.LOOPBACK)));
  }

  private Kademlia in(Dht dht) {
    return dhts.in(dht == Dht.LAN ? DhtNetwork.LAN : DhtNetwork.PUBLIC);
  }

  private CompletableFuture<List<Provider>> providers(
      Supplier<CompletableFuture<List<Contact>>> search) {
    return Futures.map(thread.call(search), ProviderContacts::toProviders);
  }
}
