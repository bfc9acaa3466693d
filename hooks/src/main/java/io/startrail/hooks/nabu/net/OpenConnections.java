package io.startrail.hooks.nabu.net;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.common.Lru;
import io.startrail.hooks.nabu.api.Converter;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Libp2pHost;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.Guard;
import io.startrail.hooks.weave.HostApi;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The host's direct connections, by peer. Nabu itself keeps only a list.
 *
 * <p>Relayed connections are left out, so that no part of the agent can use one: Nabu ends one
 * after 2 KiB, and needs those to punch a hole. The connection through that hole is neither in
 * Nabu's list nor given to its handlers, so it is taken in at the peer's first stream.
 */
public final class OpenConnections {
  private static final int MAX_NEIGHBOURS = 256;

  private final HostApi api;
  private final Converter converter;
  private final Guard guard;
  private final Libp2pHost host;
  private final Map<PeerId, List<PeerConnection>> byPeer = new ConcurrentHashMap<>();
  private final Map<Object, PeerId> relayed = new ConcurrentHashMap<>();
  private final AtomicLong dialledIn = new AtomicLong();
  private final AtomicLong dialledInFromPublic = new AtomicLong();

  /** The private address at which each peer was last connected, oldest first. */
  private final Map<PeerId, InetAddress> neighbours = new Lru<>(MAX_NEIGHBOURS);

  private volatile Consumer<PeerConnection> onOpened = connection -> {};
  private volatile Consumer<PeerId> onDisconnect = peer -> {};

  public OpenConnections(HostApi api, Converter converter, Guard guard, Libp2pHost host) {
    this.api = api;
    this.converter = converter;
    this.guard = guard;
    this.host = host;
  }

  /**
   * Starts following the host's connections, and returns the action that stops it. The first
   * callback runs before any stream of the new connection is answered.
   */
  public Runnable watch(Consumer<PeerConnection> onEachOpened, Consumer<PeerId> onLastClosed) {
    onOpened = onEachOpened;
    onDisconnect = onLastClosed;
    Runnable removeHandler = host.onConnection(this::onHandedOver);
    Runnable removeVisitor = host.onStream(this::onStream);
    host.connections().forEach(this::onHandedOver);
    return () -> {
      removeHandler.run();
      removeVisitor.run();
      onOpened = connection -> {};
      onDisconnect = peer -> {};
    };
  }

  public List<PeerId> peers() {
    return List.copyOf(byPeer.keySet());
  }

  public Stream<PeerConnection> all() {
    return byPeer.values().stream().flatMap(List::stream);
  }

  /**
   * How many connections peers have opened to this node so far. One from a peer that is also
   * connected through a relay may have come through a hole, and does not count.
   */
  public long dialledIn() {
    return dialledIn.get();
  }

  /** How many of those came from a public address. */
  public long dialledInFromPublic() {
    return dialledInFromPublic.get();
  }

  /** Of several connections, the one that the peer opened or wrote on last is likeliest to work. */
  public @Nullable PeerConnection to(PeerId peer) {
    List<PeerConnection> open = byPeer.get(peer);
    return open == null ? null : open.get(0);
  }

  /** Null if the stream's connection is relayed or has closed. */
  public @Nullable PeerConnection carrying(Object stream) {
    // Nabu shows no QUIC stream to a visitor, so this may be the first sight of its connection.
    return follow(api.call(Libp2p.STREAM_CONNECTION, stream));
  }

  public boolean isDirect(Object stream) {
    return carrying(stream) != null;
  }

  @Nullable PeerConnection find(Object libp2p) {
    return among(byPeer.getOrDefault(peerOf(libp2p), List.of()), libp2p);
  }

  private static @Nullable PeerConnection among(List<PeerConnection> open, Object libp2p) {
    for (PeerConnection connection : open) {
      if (connection.libp2p().equals(libp2p)) {
        return connection;
      }
    }
    return null;
  }

  /** Makes this the connection that {@link #to} gives for its peer. */
  public void prefer(PeerConnection connection) {
    if (!connection.equals(to(connection.peer()))) {
      byPeer.computeIfPresent(
          connection.peer(),
          (unused, open) -> open.contains(connection) ? inFront(connection, open) : open);
    }
  }

  /**
   * For a record from Nabu's tables, which do not say who supplied it. Of its private addresses,
   * only one at which the peer has been connected is kept.
   */
  public Provider withoutUnprovenAddresses(Provider record) {
    InetAddress seenAt;
    synchronized (neighbours) {
      seenAt = neighbours.get(record.peer());
    }
    return new Provider(
        record.peer(),
        AddressLists.parse(record.addresses()).stream()
            .filter(
                address ->
                    address.scope() == Scope.PUBLIC
                        || (seenAt != null && seenAt.equals(address.ip())))
            .map(Multiaddr::toString)
            .toList());
  }

  private static List<PeerConnection> inFront(
      PeerConnection connection, List<PeerConnection> open) {
    return Stream.concat(Stream.of(connection), open.stream()).distinct().toList();
  }

  private PeerId peerOf(Object libp2p) {
    return converter.peer(
        api.call(Libp2p.SESSION_PEER, api.call(Libp2p.CONNECTION_SESSION, libp2p)));
  }

  private void onHandedOver(Object libp2p) {
    PeerConnection connection = follow(libp2p);
    if (connection != null
        && !api.call(Libp2p.IS_INITIATOR, libp2p)
        && !relayed.containsValue(connection.peer())) {
      dialledIn.incrementAndGet();
      if (!connection.isLocal()) {
        dialledInFromPublic.incrementAndGet();
      }
    }
  }

  private void onStream(Object stream) {
    if (!api.call(Libp2p.IS_INITIATOR, stream)) {
      follow(api.call(Libp2p.STREAM_CONNECTION, stream));
    }
  }

  /** Takes the connection in if it is new. Null if it is relayed or has closed. */
  private @Nullable PeerConnection follow(Object libp2p) {
    PeerConnection known = find(libp2p);
    if (known != null || relayed.containsKey(libp2p)) {
      return known;
    }
    CompletableFuture<?> closed = api.call(Libp2p.CLOSED, libp2p);
    if (closed.isDone()) {
      return null;
    }
    String address = api.call(Libp2p.CONNECTION_ADDRESS, libp2p).toString();
    if (address.contains("/p2p-circuit")) {
      relayed.put(libp2p, peerOf(libp2p));
      Futures.whenDone(closed, () -> relayed.remove(libp2p));
      return null;
    }
    return add(new PeerConnection(libp2p, closed, peerOf(libp2p), address, host::listStream));
  }

  // A dial may end on another thread just as the connection's first stream comes.
  private @Nullable PeerConnection add(PeerConnection connection) {
    Object libp2p = connection.libp2p();
    List<PeerConnection> now =
        byPeer.merge(
            connection.peer(),
            List.of(connection),
            (open, unused) -> among(open, libp2p) != null ? open : inFront(connection, open));
    if (now.contains(connection)) {
      noteNeighbour(connection);
      connection.onClose(() -> guard.run("the disconnect hook", () -> closed(connection)));
      onOpened.accept(connection);
    }
    return among(now, libp2p);
  }

  private void noteNeighbour(PeerConnection connection) {
    InetAddress address = connection.address();
    if (address != null && connection.isLocal()) {
      synchronized (neighbours) {
        neighbours.put(connection.peer(), address);
      }
    }
  }

  private void closed(PeerConnection connection) {
    List<PeerConnection> left =
        byPeer.computeIfPresent(
            connection.peer(),
            (unused, open) -> {
              List<PeerConnection> others =
                  open.stream().filter(other -> !other.equals(connection)).toList();
              return others.isEmpty() ? null : others;
            });
    if (left == null) {
      onDisconnect.accept(connection.peer());
    }
  }
}
