package io.startrail.hooks.nabu.net;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.common.Lru;
import io.startrail.hooks.nabu.api.Converter;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Libp2pHost;
import io.startrail.hooks.weave.Guard;
import io.startrail.hooks.weave.HostApi;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The host's open connections, by peer. Nabu itself keeps only a list. */
public final class OpenConnections {
  private static final int MAX_NEIGHBOURS = 256;

  private final HostApi api;
  private final Converter converter;
  private final Guard guard;
  private final Libp2pHost host;
  private final Map<PeerId, List<PeerConnection>> byPeer = new ConcurrentHashMap<>();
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
    Runnable removeHandler = host.onConnection(this::opened);
    host.connections().forEach(this::opened);
    return () -> {
      removeHandler.run();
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

  /** How many connections peers have opened to this node so far. */
  public long dialledIn() {
    return dialledIn.get();
  }

  /** How many connections peers have opened from a public address, not counting relayed ones. */
  public long dialledInFromPublic() {
    return dialledInFromPublic.get();
  }

  /** Of several connections, the one that the peer opened or wrote on last is likeliest to work. */
  public @Nullable PeerConnection to(PeerId peer) {
    List<PeerConnection> open = byPeer.get(peer);
    return open == null ? null : open.get(0);
  }

  public @Nullable PeerConnection carrying(Object stream) {
    return find(api.call(Libp2p.STREAM_CONNECTION, stream));
  }

  @Nullable PeerConnection find(Object libp2p) {
    for (PeerConnection connection : byPeer.getOrDefault(peerOf(libp2p), List.of())) {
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

  private void opened(Object libp2p) {
    String address = api.call(Libp2p.CONNECTION_ADDRESS, libp2p).toString();
    PeerConnection connection =
        new PeerConnection(libp2p, api.call(Libp2p.CLOSED, libp2p), peerOf(libp2p), address);
    byPeer.merge(
        connection.peer(), List.of(connection), (open, unused) -> inFront(connection, open));
    if (!api.call(Libp2p.IS_INITIATOR, libp2p)) {
      dialledIn.incrementAndGet();
      if (!connection.isLocal() && !address.contains("/p2p-circuit")) {
        dialledInFromPublic.incrementAndGet();
      }
    }
    noteNeighbour(connection);
    connection.onClose(() -> guard.run("the disconnect hook", () -> closed(connection)));
    onOpened.accept(connection);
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
