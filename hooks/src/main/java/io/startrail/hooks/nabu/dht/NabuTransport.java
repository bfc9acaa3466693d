package io.startrail.hooks.nabu.dht;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.addresses.Dns;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.hooks.nabu.identify.NabuAddresses;
import io.startrail.hooks.nabu.net.AddressLists;
import io.startrail.hooks.nabu.net.Dialler;
import io.startrail.hooks.nabu.net.OpenConnections;
import io.startrail.hooks.nabu.net.PeerConnection;
import io.startrail.hooks.nabu.net.Streams;
import io.startrail.hooks.weave.Futures;
import io.startrail.kademlia.Contact;
import io.startrail.kademlia.DhtMessage;
import io.startrail.kademlia.DhtNetwork;
import io.startrail.kademlia.DhtTransport;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Carries the DHT's messages on streams of Nabu's connections. */
public final class NabuTransport implements DhtTransport {
  private final PeerId self;
  private final DhtThread thread;
  private final OpenConnections connections;
  private final Dialler dialler;
  private final Streams streams;
  private final NabuAddresses own;
  private volatile List<Contact> nabusServers = List.of();

  public NabuTransport(
      PeerId self,
      DhtThread thread,
      OpenConnections connections,
      Dialler dialler,
      Streams streams,
      NabuAddresses own) {
    this.self = self;
    this.thread = thread;
    this.connections = connections;
    this.dialler = dialler;
    this.streams = streams;
    this.own = own;
  }

  /** Takes a copy of Nabu's routing table, which the DHT's thread cannot read without blocking. */
  void setNabusServers(List<Contact> servers) {
    nabusServers = servers;
  }

  static boolean serves(PeerConnection connection, DhtNetwork network) {
    return connection.speaks(network.protocol())
        && (network == DhtNetwork.PUBLIC || connection.isLocal());
  }

  @Override
  public boolean serves(PeerId peer, DhtNetwork network) {
    PeerConnection connection = connections.to(peer);
    return connection != null && serves(connection, network);
  }

  @Override
  public Contact self() {
    return new Contact(self, own.announced(), Scope.LOOPBACK);
  }

  @Override
  public @Nullable Connected connected(PeerId peer) {
    PeerConnection connection = connections.to(peer);
    return connection == null
        ? null
        : new Connected(contactOf(connection), connection.address(), connection.isLocal());
  }

  private static Contact contactOf(PeerConnection connection) {
    return ProviderContacts.of(connection.provider(), connection.scope());
  }

  @Override
  public boolean isConnected(PeerId peer) {
    return connections.to(peer) != null;
  }

  @Override
  public Scope scopeOf(PeerId peer) {
    PeerConnection connection = connections.to(peer);
    return connection == null ? Scope.PUBLIC : connection.scope();
  }

  @Override
  public List<Contact> knownServers(DhtNetwork network) {
    Map<PeerId, Contact> servers = new HashMap<>();
    if (network == DhtNetwork.PUBLIC) {
      nabusServers.forEach(server -> servers.put(server.id(), server));
    }
    connections
        .all()
        .filter(
            connection ->
                serves(connection, network) && !connection.identity().addresses().isEmpty())
        .forEach(connection -> servers.put(connection.peer(), contactOf(connection)));
    return List.copyOf(servers.values());
  }

  @Override
  public boolean isDirect(Multiaddr address) {
    return AddressLists.isDirect(address);
  }

  @Override
  public boolean isNearby(Multiaddr address) {
    return address.scope() != Scope.PUBLIC;
  }

  @Override
  public CompletableFuture<List<Multiaddr>> resolve(Contact peer) {
    return thread.adopt(
        Dialler.diallable(Dns.system(), ProviderContacts.toProvider(peer), peer.source()));
  }

  @Override
  public CompletableFuture<Void> connect(Contact peer) {
    return thread.adopt(done(dialler.dial(ProviderContacts.toProvider(peer), peer.source())));
  }

  @Override
  public CompletableFuture<DhtMessage> ask(
      PeerId peer, DhtNetwork network, List<DhtMessage> messages) {
    return over(
        peer,
        connection ->
            streams.ask(
                connection,
                network.protocol(),
                messages.stream().map(message -> message.encode(connection.scope())).toList(),
                DhtMessage.MAX_BYTES,
                (wire, whole) -> {
                  DhtMessage message =
                      whole
                          ? DhtMessage.decode(wire, connection.scope())
                          : DhtMessage.decodeStart(wire, connection.scope());
                  return message.isReply() ? message : null;
                }));
  }

  @Override
  public CompletableFuture<Void> tell(PeerId peer, DhtNetwork network, DhtMessage message) {
    return over(
        peer,
        connection ->
            done(
                streams.tell(
                    connection, network.protocol(), List.of(message.encode(connection.scope())))));
  }

  private <T> CompletableFuture<T> over(
      PeerId peer, Function<PeerConnection, CompletableFuture<T>> work) {
    PeerConnection connection = connections.to(peer);
    return connection == null
        ? failedFuture(new IOException("the peer is not connected"))
        : thread.adopt(Futures.flatMap(completedFuture(connection), work));
  }

  private static CompletableFuture<Void> done(CompletableFuture<?> work) {
    return Futures.flatMap(work, value -> CompletableFuture.<Void>completedFuture(null));
  }
}
