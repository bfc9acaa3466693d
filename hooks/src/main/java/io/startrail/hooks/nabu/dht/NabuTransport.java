package io.startrail.hooks.nabu.dht;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.addresses.Dns;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.hooks.nabu.api.NodeContext;
import io.startrail.hooks.nabu.identify.OwnAddresses;
import io.startrail.hooks.nabu.net.Addresses;
import io.startrail.hooks.nabu.net.Dialler;
import io.startrail.hooks.nabu.net.Link;
import io.startrail.hooks.nabu.net.Peers;
import io.startrail.hooks.nabu.net.Streams;
import io.startrail.hooks.weave.Futures;
import io.startrail.kademlia.Contact;
import io.startrail.kademlia.DhtMessage;
import io.startrail.kademlia.Network;
import io.startrail.kademlia.Transport;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Carries the DHT's messages on streams of Nabu's connections. */
final class NabuTransport implements Transport {
  private final PeerId self;
  private final DhtThread thread;
  private final Peers peers;
  private final Dialler dialler;
  private final Streams streams;
  private final OwnAddresses own;
  private volatile List<Contact> nabusServers = List.of();

  NabuTransport(
      NodeContext node, DhtThread thread, Peers peers, Streams streams, OwnAddresses own) {
    this.self = node.self();
    this.thread = thread;
    this.peers = peers;
    this.dialler = new Dialler(node, peers);
    this.streams = streams;
    this.own = own;
  }

  void favour(Predicate<PeerId> routingTable) {
    dialler.favour(routingTable);
  }

  /** A copy of Nabu's routing table, as reading that may block. */
  void nabuKnows(List<Contact> servers) {
    nabusServers = servers;
  }

  static boolean serves(Link link, Network network) {
    return link.speaks(network.protocol()) && (network == Network.PUBLIC || link.isLocal());
  }

  @Override
  public boolean serves(PeerId peer, Network network) {
    Link link = peers.linkTo(peer);
    return link != null && serves(link, network);
  }

  @Override
  public Contact self() {
    return new Contact(self, own.announced(), Scope.LOOPBACK);
  }

  @Override
  public @Nullable Connected connected(PeerId peer) {
    Link link = peers.linkTo(peer);
    return link == null ? null : new Connected(contactOf(link), link.address(), link.isLocal());
  }

  private static Contact contactOf(Link link) {
    return Contacts.of(link.provider(), link.scope());
  }

  @Override
  public boolean isConnected(PeerId peer) {
    return peers.linkTo(peer) != null;
  }

  @Override
  public Scope scopeOf(PeerId peer) {
    Link link = peers.linkTo(peer);
    return link == null ? Scope.PUBLIC : link.scope();
  }

  @Override
  public List<Contact> knownServers(Network network) {
    Map<PeerId, Contact> servers = new HashMap<>();
    if (network == Network.PUBLIC) {
      nabusServers.forEach(server -> servers.put(server.id(), server));
    }
    peers
        .links()
        .filter(link -> serves(link, network) && !link.identity().addresses().isEmpty())
        .forEach(link -> servers.put(link.peer(), contactOf(link)));
    return List.copyOf(servers.values());
  }

  @Override
  public boolean isDirect(Multiaddr address) {
    return Addresses.isDirect(address);
  }

  @Override
  public boolean isNearby(Multiaddr address) {
    return address.scope() != Scope.PUBLIC;
  }

  @Override
  public CompletableFuture<List<Multiaddr>> resolve(Contact peer) {
    return thread.adopt(Dialler.diallable(Dns.system(), Contacts.toProvider(peer), peer.source()));
  }

  @Override
  public CompletableFuture<Void> connect(Contact peer) {
    return thread.adopt(done(dialler.dial(Contacts.toProvider(peer), peer.source())));
  }

  @Override
  public CompletableFuture<DhtMessage> ask(
      PeerId peer, Network network, List<DhtMessage> messages) {
    return over(
        peer,
        link ->
            streams.ask(
                link,
                network.protocol(),
                messages.stream().map(message -> message.encode(link.scope())).toList(),
                DhtMessage.MAX_BYTES,
                (wire, whole) -> {
                  DhtMessage message =
                      whole
                          ? DhtMessage.decode(wire, link.scope())
                          : DhtMessage.decodeStart(wire, link.scope());
                  return message.isReply() ? message : null;
                }));
  }

  @Override
  public CompletableFuture<Void> tell(PeerId peer, Network network, DhtMessage message) {
    return over(
        peer,
        link ->
            done(streams.tell(link, network.protocol(), List.of(message.encode(link.scope())))));
  }

  private <T> CompletableFuture<T> over(PeerId peer, Function<Link, CompletableFuture<T>> work) {
    Link link = peers.linkTo(peer);
    return link == null
        ? failedFuture(new IOException("the peer is not connected"))
        : thread.adopt(Futures.flatMap(completedFuture(link), work));
  }

  private static CompletableFuture<Void> done(CompletableFuture<?> work) {
    return Futures.flatMap(work, value -> CompletableFuture.<Void>completedFuture(null));
  }
}
