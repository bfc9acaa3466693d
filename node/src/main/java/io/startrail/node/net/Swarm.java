package io.startrail.node.net;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.addresses.AnnounceRules;
import io.startrail.addresses.Dns;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Loop;
import io.startrail.node.secure.Identity;
import io.startrail.node.wire.Framing;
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
 * A node's peers, and streams to them. For the event loop only, but for set-up before it listens
 * and for {@link #self}, {@link #own}, {@link #bindFailures}, {@link #dialledIn}, {@link #peers},
 * {@link #ipOf}, {@link #infoOf}, {@link #protect} and {@link #keep}.
 */
public final class Swarm {
  static final Protocol PING = new Protocol("/ipfs/ping/1.0.0", () -> Framing.fixed(32));

  private static final int FEW_PEERS = 32;
  private static final Duration UPKEEP_PERIOD = Duration.ofSeconds(10);
  private static final int MAX_CONNECTIONS_PER_PEER = 4;

  private final Loop loop;
  private final PeerId self;
  private final Trimmer trimmer;
  private final Transport transport;
  private final Listeners sockets;
  private final Dialer dialer;
  private final OwnAddresses own;
  private final Identify identify;
  private final Services services = new Services();
  private final List<Listener> listeners = new ArrayList<>();
  private final Map<PeerId, Peer> peers = new ConcurrentHashMap<>();
  private final AtomicLong dialledIn = new AtomicLong();

  public interface Listener {
    /** Somebody has opened a socket, and has yet to say who it is. */
    default void onAccepted(InetAddress from) {}

    default void onConnected(PeerId peer) {}

    default void onIdentified(PeerAddress peer, PeerInfo info) {}

    /** The peer's last connection has closed. */
    default void onDisconnected(PeerId peer) {}

    /** This node now announces other addresses, and has told the connected peers. */
    default void onAddressesChanged() {}
  }

  public Swarm(Loop loop, Identity identity, ConnectionLimits limits, @Nullable Links links) {
    this(loop, identity, limits, links, AnnounceRules.NONE, Dns.system());
  }

  public Swarm(
      Loop loop,
      Identity identity,
      ConnectionLimits limits,
      @Nullable Links links,
      AnnounceRules rules,
      Dns dns) {
    this.loop = loop;
    this.self = identity.id();
    this.trimmer = new Trimmer(limits);
    this.transport = new Transport(loop, identity, links, services, this::onAccepted, this::add);
    this.sockets = new Listeners(transport);
    this.dialer = new Dialer(loop, transport, dns, this::isConnected);
    this.own = new OwnAddresses(rules);
    this.identify = new Identify(loop, identity, own, services, peers, this::onIdentified);
    serve(PING, Stream::post);
    loop.every(UPKEEP_PERIOD, this::upkeep);
    loop.every(
        limits.silence(),
        () -> trimmer.surplus(peers.values(), loop.now()).forEach(Peer::disconnect));
  }

  public void serve(Protocol protocol, Protocol.Receiver receiver) {
    services.add(protocol, receiver);
  }

  /** Serves a protocol only to peers whose scope passes. Call {@link #tellPeers} on a change. */
  public void restrict(String protocolId, Predicate<Scope> audience) {
    services.restrict(protocolId, audience);
  }

  /** Sends an identify push. */
  public void tellPeers() {
    identify.pushToAll();
  }

  public void addListener(Listener listener) {
    listeners.add(listener);
  }

  /** An address that cannot be bound is among the {@link #bindFailures} until it can. */
  public void listen(List<Multiaddr> addresses) {
    sockets.add(addresses);
    own.update(sockets.bound(), List.of());
  }

  /** With the addresses that the node announces. */
  public PeerAddress self() {
    return new PeerAddress(self, own.announced());
  }

  public OwnAddresses own() {
    return own;
  }

  public Map<String, String> bindFailures() {
    return sockets.failures();
  }

  /** How many connections peers have opened. */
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

  /** A peer that has gone is trusted as little as any. */
  public Scope scopeOf(PeerId id) {
    Peer peer = peers.get(id);
    return peer == null ? Scope.PUBLIC : peer.scope;
  }

  /** Whether the peer is on a LAN with this node, which may be one of public addresses. */
  public boolean isNeighbour(PeerId id) {
    Peer peer = peers.get(id);
    return peer != null && (peer.scope != Scope.PUBLIC || Interfaces.isOnLink(peer.ip));
  }

  public static boolean isNearby(Multiaddr address) {
    InetAddress ip = address.ip();
    return address.scope() != Scope.PUBLIC || (ip != null && Interfaces.isOnLink(ip));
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
        .mapToInt(Connection::streamCount)
        .sum();
  }

  /** Keeps the connection limits from ever closing this peer. */
  public void protect(PeerId id) {
    trimmer.protect(id);
  }

  /** Like {@link #protect}, for a while. Ending it leaves a protected peer protected. */
  public void keep(PeerId id, boolean keep) {
    trimmer.keep(id, keep);
  }

  /** Has the connection limits close these peers only after the idle ones. */
  public void favour(Predicate<PeerId> routingTable) {
    trimmer.favour(routingTable);
  }

  /** Never dials. */
  public Stream open(PeerId id, Protocol protocol, Protocol.Receiver receiver) throws IOException {
    Peer peer = peers.get(id);
    if (peer == null) {
      throw new IOException("not connected to " + id);
    }
    return peer.newest().open(new Protocol.Service(protocol, receiver));
  }

  public CompletableFuture<Void> connect(PeerAddress target) {
    if (isConnected(target.id())) {
      return completedFuture(null);
    }
    if (target.id().equals(self)) {
      return failedFuture(new IOException("a node cannot dial itself"));
    }
    return dialer.dial(target);
  }

  /** The peer at what its names stand for, or at no address if they fail to resolve. */
  public CompletableFuture<PeerAddress> resolveNames(PeerAddress peer) {
    return dialer
        .resolveNames(peer)
        .exceptionally(unresolved -> List.of())
        .thenApply(peer::withAddresses);
  }

  /** Completes once a connected peer has said what it speaks, or has failed to. */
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
    transport.close(abruptly);
  }

  private void onAccepted(InetAddress from) {
    listeners.forEach(listener -> listener.onAccepted(from));
  }

  private void add(Connection connection) {
    if (connection.peer().equals(self)) {
      Sockets.close(connection.channel());
      return;
    }
    if (!connection.wasDialed()) {
      dialledIn.incrementAndGet();
    }
    Peer peer = peers.computeIfAbsent(connection.peer(), id -> new Peer(connection, loop.now()));
    peer.add(connection);
    connection.channel().closeFuture().addListener(closed -> remove(peer, connection));
    identify.ask(peer, connection);
    if (peer.connections.size() == 1) {
      listeners.forEach(listener -> listener.onConnected(peer.id));
    } else if (peer.connections.size() > MAX_CONNECTIONS_PER_PEER) {
      Sockets.close(peer.connections.get(0).channel());
    }
  }

  private void remove(Peer peer, Connection connection) {
    peer.connections.remove(connection);
    if (peer.connections.isEmpty() && peers.remove(peer.id, peer) && !loop.isStopped()) {
      listeners.forEach(listener -> listener.onDisconnected(peer.id));
    }
  }

  private void onIdentified(Peer peer) {
    PeerAddress address = peer.address();
    listeners.forEach(listener -> listener.onIdentified(address, peer.info));
    // A review goes through all peers, so it waits for the upkeep once there are many. Later
    // messages wait too, so that no peer can make this run at will.
    if (!peer.identified.isDone() && peers.size() <= FEW_PEERS) {
      reviewAddresses();
    }
  }

  private void reviewAddresses() {
    List<OwnAddresses.Observation> observations = new ArrayList<>();
    for (Peer peer : peers.values()) {
      InetAddress seen = peer.info.observedIp();
      if (seen != null) {
        observations.add(new OwnAddresses.Observation(peer.ip, seen));
      }
    }
    if (own.update(sockets.bound(), observations)) {
      identify.pushToAll();
      listeners.forEach(Listener::onAddressesChanged);
    }
  }

  private void upkeep() {
    peers.values().forEach(peer -> List.copyOf(peer.connections).forEach(Connection::sweep));
    sockets.bindMissing();
    reviewAddresses();
  }
}
