package io.startrail.node.net;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.secure.Identity;
import io.startrail.node.wire.Framing;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * A node's peers, and streams to them. For the event loop only, but for set-up before it listens
 * and for {@link #self}, {@link #peers}, {@link #ipOf}, {@link #infoOf} and {@link #protect}.
 */
public final class Swarm {
  static final Protocol PING = new Protocol("/ipfs/ping/1.0.0", () -> Framing.fixed(32));

  private static final Protocol IDENTIFY = Protocol.prefixed("/ipfs/id/1.0.0", 64 << 10);
  private static final Protocol IDENTIFY_PUSH = Protocol.prefixed("/ipfs/id/push/1.0.0", 64 << 10);
  private static final String AGENT = "startrail-node";
  private static final Duration IDENTIFY_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration UPKEEP_PERIOD = Duration.ofSeconds(10);
  private static final int MAX_CONNECTIONS_PER_PEER = 4;

  private final Loop loop;
  private final Identity identity;
  private final ConnectionLimits limits;
  private final Transport transport;
  private final Map<String, Protocol.Service> services = new HashMap<>();
  private final List<Listener> listeners = new ArrayList<>();
  private final List<Multiaddr> addresses = new CopyOnWriteArrayList<>();
  private final Map<PeerId, Peer> peers = new ConcurrentHashMap<>();
  private final Map<PeerId, CompletableFuture<Void>> dials = new HashMap<>();
  private final Set<PeerId> protectedPeers = ConcurrentHashMap.newKeySet();

  public interface Listener {
    default void onConnected(PeerId peer) {}

    default void onIdentified(PeerAddress peer, PeerInfo info) {}

    /** The peer's last connection has closed. */
    default void onDisconnected(PeerId peer) {}
  }

  public Swarm(Loop loop, Identity identity, ConnectionLimits limits, @Nullable Links links) {
    this.loop = loop;
    this.identity = identity;
    this.limits = limits;
    this.transport = new Transport(loop, identity, links, services, this::add);
    serve(PING, Stream::post);
    serve(IDENTIFY_PUSH, this::learn);
    serve(IDENTIFY, new Introduction());
    loop.every(UPKEEP_PERIOD, this::upkeep);
  }

  public void serve(Protocol protocol, Protocol.Receiver receiver) {
    services.put(protocol.id(), new Protocol.Service(protocol, receiver));
  }

  public void addListener(Listener listener) {
    listeners.add(listener);
  }

  public void listen(Multiaddr address) throws IOException {
    addresses.addAll(transport.listen(address));
  }

  public PeerAddress self() {
    return new PeerAddress(identity.id(), List.copyOf(addresses));
  }

  public List<PeerId> peers() {
    return List.copyOf(peers.keySet());
  }

  public boolean isConnected(PeerId id) {
    return peers.containsKey(id);
  }

  public @Nullable InetAddress ipOf(PeerId id) {
    Peer peer = peers.get(id);
    return peer == null ? null : peer.remote.ip();
  }

  public PeerInfo infoOf(PeerId id) {
    Peer peer = peers.get(id);
    return peer == null ? PeerInfo.UNKNOWN : peer.info;
  }

  /** Keeps the connection limits from closing this peer. */
  public void protect(PeerId id) {
    protectedPeers.add(id);
  }

  /** Never dials. */
  public Stream open(PeerId id, Protocol protocol, Protocol.Receiver receiver) throws IOException {
    Peer peer = peers.get(id);
    if (peer == null) {
      throw new IOException("not connected to " + id);
    }
    return peer.newest().open(new Protocol.Service(protocol, receiver));
  }

  /** Tries the addresses in turn. Callers share one dial for each peer. */
  public CompletableFuture<Void> connect(PeerAddress target) {
    if (isConnected(target.id())) {
      return completedFuture(null);
    }
    if (target.id().equals(identity.id())) {
      return failedFuture(new IOException("a node cannot dial itself"));
    }
    CompletableFuture<Void> dial = dials.get(target.id());
    if (dial == null) {
      dial = new CompletableFuture<>();
      dials.put(target.id(), dial);
      dial(target, 0, "no TCP address is known", dial);
    }
    return dial.copy();
  }

  private void dial(PeerAddress target, int index, String problem, CompletableFuture<Void> result) {
    if (isConnected(target.id())) {
      dials.remove(target.id());
      result.complete(null);
    } else if (index >= Math.min(target.addresses().size(), Multiaddr.MAX_PER_PEER)) {
      dials.remove(target.id());
      result.completeExceptionally(new IOException("cannot reach " + target.id() + ": " + problem));
    } else {
      Futures.when(
          transport.dial(target.id(), target.addresses().get(index)),
          done -> dial(target, index + 1, "the peer hung up", result),
          failure -> dial(target, index + 1, String.valueOf(failure.getMessage()), result));
    }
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

  private void add(Connection connection) {
    if (connection.peer().equals(identity.id())) {
      Sockets.close(connection.channel());
      return;
    }
    Peer peer = peers.computeIfAbsent(connection.peer(), id -> new Peer(connection, loop.now()));
    peer.connections.add(connection);
    connection.channel().closeFuture().addListener(closed -> remove(peer, connection));
    identify(peer, connection);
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

  private void identify(Peer peer, Connection connection) {
    try {
      Stream stream = connection.open(new Protocol.Service(IDENTIFY, this::learn));
      Loop.Timer timer =
          loop.after(loop.unhurried(IDENTIFY_TIMEOUT), () -> stream.reset("identify timed out"));
      Futures.after(
          stream.ended(),
          () -> {
            timer.cancel();
            stream.close();
            peer.identified.complete(null);
          });
    } catch (IOException closed) {
      peer.identified.completeExceptionally(closed);
    }
  }

  private void learn(Stream stream, byte[] message) {
    Peer peer = peers.get(stream.peer());
    if (peer != null) {
      peer.info = peer.info.updatedBy(message);
      listeners.forEach(listener -> listener.onIdentified(peer.address(), peer.info));
      peer.identified.complete(null);
    }
  }

  private void upkeep() {
    limits.surplus(peers.values(), protectedPeers, loop.now()).forEach(Peer::disconnect);
    peers.values().forEach(peer -> List.copyOf(peer.connections).forEach(Connection::sweep));
  }

  private final class Introduction implements Protocol.Receiver {
    @Override
    public void onAccepted(Stream stream) {
      Peer peer = peers.get(stream.peer());
      if (peer != null) {
        PeerInfo info = new PeerInfo(AGENT, List.copyOf(services.keySet()), addresses);
        stream.post(info.encode(identity.publicKey(), peer.remote));
      }
      stream.close();
    }

    @Override
    public void onFrame(Stream stream, byte[] frame) {
      stream.reset("identify takes no request");
    }
  }
}
