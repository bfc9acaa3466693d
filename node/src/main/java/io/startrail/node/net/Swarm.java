package io.startrail.node.net;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.addresses.AnnounceRules;
import io.startrail.addresses.Dns;
import io.startrail.addresses.Interfaces;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.secure.Identity;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.api.Transport;
import io.startrail.wire.Framing;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A node's connected peers, and streams to them, over whichever transports it is given. A peer
 * counts as connected only with a direct connection: the others are in {@link #relayed}.
 *
 * <p>Once it listens it belongs to the event loop. Other threads may call only {@link #self},
 * {@link #own}, {@link #bindFailures}, {@link #dialledIn}, {@link #peers}, {@link #ipOf}, {@link
 * #infoOf}, {@link #canDial}, {@link #protect} and {@link #keep}.
 */
public final class Swarm {
  static final Protocol PING = new Protocol("/ipfs/ping/1.0.0", () -> Framing.fixed(32));

  private static final int FEW_PEERS = 32;
  private static final Duration UPKEEP_PERIOD = Duration.ofSeconds(10);
  private static final int MAX_CONNECTIONS_PER_PEER = 4;

  private final Loop loop;
  private final PeerId self;
  private final Trimmer trimmer;
  private final Listeners listeners;
  private final Dialer dialer;
  private final OwnAddresses own;
  private final Identify identify;
  private final RelayedPeers relayed;
  private final NatOpenings openings = new NatOpenings();
  private final TransportTable transports = new TransportTable();
  private final StreamMemory memory = new StreamMemory(ResourceLimits.STREAM_BYTES);
  private final ServedProtocols protocols = new ServedProtocols();
  private final List<Observer> observers = new ArrayList<>();
  private final Map<PeerId, Peer> peers = new ConcurrentHashMap<>();
  private final AtomicLong dialledIn = new AtomicLong();

  /** Hears of peers as they come and go. */
  public interface Observer {
    /**
     * Somebody has reached the node, and has yet to prove who it is. This leaves out those whom a
     * NAT would let in because the node has sent to them.
     */
    default void onIncoming(Endpoint from) {}

    default void onConnected(PeerId peer) {}

    default void onIdentified(PeerAddress peer, PeerInfo info) {}

    /** The peer's last connection has closed. */
    default void onDisconnected(PeerId peer) {}

    /** This node now announces other addresses, and has told the connected peers. */
    default void onAddressesChanged() {}
  }

  public Swarm(Loop loop, Identity identity, ConnectionLimits limits) {
    this(loop, identity, limits, AnnounceRules.NONE, Dns.system());
  }

  public Swarm(
      Loop loop, Identity identity, ConnectionLimits limits, AnnounceRules rules, Dns dns) {
    this.loop = loop;
    this.self = identity.id();
    this.trimmer = new Trimmer(limits);
    this.listeners = new Listeners(transports, new Inbound());
    this.dialer = new Dialer(loop, transports, dns, this::isConnected, this::add);
    this.own = new OwnAddresses(rules);
    this.relayed = new RelayedPeers(loop, protocols, memory, this::askToIdentify);
    this.identify =
        new Identify(loop, identity, own, protocols, peers, relayed::get, this::onIdentified);
    relayed.serve(PING, MessageStream::post);
    loop.every(UPKEEP_PERIOD, this::upkeep);
    loop.every(
        limits.silence(),
        () -> trimmer.surplus(peers.values(), loop.now()).forEach(Peer::disconnect));
  }

  public void addTransport(Transport transport) {
    transports.add(transport);
  }

  public void serve(Protocol protocol, Protocol.Receiver receiver) {
    protocols.add(protocol, receiver);
  }

  /** Serves a protocol only to peers whose scope passes. Call {@link #tellPeers} on a change. */
  public void restrict(String protocolId, Predicate<Scope> audience) {
    protocols.restrict(protocolId, audience);
  }

  /** Sends an identify push. */
  public void tellPeers() {
    identify.pushToAll();
  }

  public void addObserver(Observer observer) {
    observers.add(observer);
  }

  /** An address that cannot be bound is among the {@link #bindFailures} until it can. */
  public void listen(List<Multiaddr> addresses) {
    listeners.add(addresses);
    own.update(listeners.bound(), List.of());
  }

  /** Announces these beside the node's own addresses, in place of those given before. */
  public void announceAlso(List<Multiaddr> further) {
    own.append(further);
    reviewAddresses();
  }

  /** This node, at the addresses that it announces. */
  public PeerAddress self() {
    return new PeerAddress(self, own.announced());
  }

  public OwnAddresses own() {
    return own;
  }

  public RelayedPeers relayed() {
    return relayed;
  }

  /**
   * Announces these /p2p-circuit addresses in place of the node's public ones, if there are any.
   */
  public void announceRelayed(List<Multiaddr> circuits) {
    own.useRelays(circuits);
    reviewAddresses();
  }

  public Map<String, String> bindFailures() {
    return listeners.failures();
  }

  /** How many connections peers have opened, but for those that a relay helped to make. */
  public long dialledIn() {
    return dialledIn.get();
  }

  public List<PeerId> peers() {
    return List.copyOf(peers.keySet());
  }

  public boolean isConnected(PeerId id) {
    return peers.containsKey(id);
  }

  public @Nullable InetAddress ipOf(PeerId id) {
    Peer peer = peers.get(id);
    return peer == null ? null : peer.ip;
  }

  /** A peer that is not connected counts as public, which is trusted least. */
  public Scope scopeOf(PeerId id) {
    Peer peer = peers.get(id);
    return peer == null ? Scope.PUBLIC : peer.scope;
  }

  /** Whether the peer is on a LAN with this node, which may be one of public addresses. */
  public boolean isNeighbour(PeerId id) {
    Peer peer = peers.get(id);
    return peer != null && isNearby(peer.scope, peer.ip);
  }

  /** Whether an address is on this machine or on one of its LANs. */
  public static boolean isNearby(Scope scope, @Nullable InetAddress ip) {
    return scope != Scope.PUBLIC || (ip != null && Interfaces.isOnLink(ip));
  }

  /** Whether a transport can dial the address as it is, without resolving a name. */
  public boolean canDial(Multiaddr address) {
    return transports.forResolved(address) != null;
  }

  public PeerInfo infoOf(PeerId id) {
    Peer peer = peers.get(id);
    return peer == null ? PeerInfo.UNKNOWN : peer.info;
  }

  /** Has no addresses unless the peer is connected. */
  public PeerAddress addressOf(PeerId id) {
    Peer peer = peers.get(id);
    return peer == null ? new PeerAddress(id, List.of()) : peer.address();
  }

  public int streamCount() {
    return peers.values().stream()
        .flatMap(peer -> peer.connections.stream())
        .mapToInt(PeerConnection::streamCount)
        .sum();
  }

  /** Keeps the connection limits from ever closing this peer. */
  public void protect(PeerId id) {
    trimmer.protect(id);
  }

  /** Like {@link #protect}, but it can be undone. Undoing it does not undo {@link #protect}. */
  public void keep(PeerId id, boolean keep) {
    trimmer.keep(id, keep);
  }

  /** Keeps the connection limits from closing the peers that pass the test at that time. */
  public void spare(Predicate<PeerId> needed) {
    trimmer.spare(needed);
  }

  /** Has the connection limits close these peers only after the idle ones. */
  public void favour(Predicate<PeerId> routingTable) {
    trimmer.favour(routingTable);
  }

  /** Opens a stream to a connected peer. It never dials. */
  public MessageStream open(PeerId id, Protocol protocol, Protocol.Receiver receiver)
      throws IOException {
    Peer peer = peers.get(id);
    if (peer == null) {
      throw new IOException("not connected to " + id);
    }
    return peer.newest().open(protocol, receiver);
  }

  public CompletableFuture<Void> connect(PeerAddress target) {
    if (isConnected(target.id())) {
      return completedFuture(null);
    }
    if (target.id().equals(self)) {
      return failedFuture(new IOException("a node cannot dial itself"));
    }
    target.addresses().forEach(openings::note);
    return dialer.dial(target);
  }

  /** Does this node's half of a hole punch, as {@link Transport#punch} has it. */
  public CompletableFuture<?> punch(PeerId peer, Multiaddr address, boolean asClient) {
    Transport transport = transports.forResolved(address);
    if (transport == null) {
      return failedFuture(new IOException("the node has no transport for " + address));
    }
    openings.note(address);
    CompletableFuture<Connection> punched = transport.punch(peer, address, asClient);
    Futures.when(punched, this::add, failure -> {});
    return punched;
  }

  /** The peer at the addresses that its DNS names resolve to, which may be none. */
  public CompletableFuture<PeerAddress> resolveNames(PeerAddress peer) {
    return dialer
        .resolveNames(peer)
        .exceptionally(unresolved -> List.of())
        .thenApply(peer::withAddresses);
  }

  /** Completes once a connected peer has answered identify, or has failed to. */
  public CompletableFuture<Void> identified(PeerId id) {
    Peer peer = peers.get(id);
    return peer == null ? failedFuture(new IOException(id + " hung up")) : peer.identified.copy();
  }

  public void disconnect(PeerId id) {
    Peer peer = peers.get(id);
    if (peer != null) {
      peer.disconnect();
    }
  }

  public void close(boolean abruptly) {
    transports.closeAll(abruptly);
  }

  private final class Inbound implements Transport.Acceptor {
    @Override
    public void onIncoming(Endpoint remote) {
      if (!openings.has(remote.address())) {
        observers.forEach(observer -> observer.onIncoming(remote));
      }
    }

    @Override
    public void onConnection(Connection connection) {
      add(connection);
    }
  }

  private void add(Connection fresh) {
    if (fresh.peer().equals(self)) {
      fresh.close();
      return;
    }
    PeerConnection connection = new PeerConnection(loop, fresh, protocols, memory);
    if (!connection.wasDialed() && !relayed.has(connection.peer())) {
      dialledIn.incrementAndGet();
    }
    Peer peer = peers.computeIfAbsent(connection.peer(), id -> new Peer(connection, loop.now()));
    peer.add(connection);
    Futures.after(fresh.closed(), () -> remove(peer, connection));
    askToIdentify(peer, connection);
    if (peer.connections.size() == 1) {
      observers.forEach(observer -> observer.onConnected(peer.id));
    } else if (peer.connections.size() > MAX_CONNECTIONS_PER_PEER) {
      peer.connections.get(0).close();
    }
  }

  private void askToIdentify(Peer peer, PeerConnection connection) {
    identify.ask(peer, connection);
  }

  private void remove(Peer peer, PeerConnection connection) {
    if (connection.wasDialed()) {
      openings.note(connection.remote().address());
    }
    peer.connections.remove(connection);
    if (peer.connections.isEmpty() && peers.remove(peer.id, peer) && !loop.isStopped()) {
      observers.forEach(observer -> observer.onDisconnected(peer.id));
    }
  }

  private void onIdentified(Peer peer) {
    PeerAddress address = peer.address();
    observers.forEach(observer -> observer.onIdentified(address, peer.info));
    // Reviewing the addresses visits every peer. So it runs here only on a peer's first identify
    // message and while there are few peers, and otherwise at the next upkeep.
    if (!peer.identified.isDone() && peers.size() <= FEW_PEERS) {
      reviewAddresses();
    }
  }

  private void reviewAddresses() {
    List<OwnAddresses.Observation> observations = new ArrayList<>();
    for (Peer peer : peers.values()) {
      InetAddress seen = peer.info.observedIp();
      InetAddress from = peer.ip;
      if (seen != null && from != null) {
        observations.add(new OwnAddresses.Observation(from, seen));
      }
    }
    if (own.update(listeners.bound(), observations)) {
      identify.pushToAll();
      observers.forEach(Observer::onAddressesChanged);
    }
  }

  private void upkeep() {
    peers
        .values()
        .forEach(peer -> List.copyOf(peer.connections).forEach(PeerConnection::resetUnusedStreams));
    listeners.bindMissing();
    reviewAddresses();
  }
}
