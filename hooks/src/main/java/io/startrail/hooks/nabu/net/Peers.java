package io.startrail.hooks.nabu.net;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.NodeContext;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.HostApi;
import java.net.InetAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The host's open connections, by peer. Nabu itself keeps only a list. */
public final class Peers {
  private static final int MAX_NEIGHBOURS = 256;

  private final NodeContext node;
  private final HostApi api;
  private final Map<PeerId, List<Link>> links = new ConcurrentHashMap<>();
  private final AtomicLong dialledIn = new AtomicLong();
  private final AtomicLong dialledInFromPublic = new AtomicLong();

  /** The private address at which each peer was last connected, oldest first. */
  private final Map<PeerId, InetAddress> neighbours = new LinkedHashMap<>();

  private volatile Consumer<Link> onOpened = link -> {};
  private volatile Consumer<PeerId> onDisconnect = peer -> {};

  public Peers(NodeContext node) {
    this.node = node;
    this.api = node.api();
  }

  /** Returns the way to stop watching. The first callback runs before any stream is answered. */
  public Runnable watch(Consumer<Link> onEachOpened, Consumer<PeerId> onLastClosed) {
    onOpened = onEachOpened;
    onDisconnect = onLastClosed;
    Object handler =
        api.implement(
            Libp2p.HANDLE_CONNECTION,
            arguments -> {
              node.guard().run("the connection hook", () -> opened(arguments[0]));
              return null;
            });
    api.call(Libp2p.ADD_CONNECTION_HANDLER, node.host(), handler);
    api.call(Libp2p.CONNECTIONS, api.call(Libp2p.HOST_NETWORK, node.host())).forEach(this::opened);
    return () -> {
      api.call(Libp2p.REMOVE_CONNECTION_HANDLER, node.host(), handler);
      onOpened = link -> {};
      onDisconnect = peer -> {};
    };
  }

  public List<PeerId> all() {
    return List.copyOf(links.keySet());
  }

  public Stream<Link> links() {
    return links.values().stream().flatMap(List::stream);
  }

  public long dialledIn() {
    return dialledIn.get();
  }

  /** Directly, and not through a relay. */
  public long dialledInFromPublic() {
    return dialledInFromPublic.get();
  }

  /** Of several connections, the one that the peer opened or wrote on last is likeliest to work. */
  public @Nullable Link linkTo(PeerId peer) {
    List<Link> open = links.get(peer);
    return open == null ? null : open.get(0);
  }

  public @Nullable Link linkOf(Object stream) {
    return linkFor(api.call(Libp2p.STREAM_CONNECTION, stream));
  }

  @Nullable Link linkFor(Object connection) {
    for (Link link : links.getOrDefault(peerOf(connection), List.of())) {
      if (link.connection().equals(connection)) {
        return link;
      }
    }
    return null;
  }

  public void prefer(Link link) {
    if (!link.equals(linkTo(link.peer()))) {
      links.computeIfPresent(
          link.peer(), (unused, open) -> open.contains(link) ? inFront(link, open) : open);
    }
  }

  /**
   * For a record from Nabu's tables, which do not say who supplied it. Of its private addresses,
   * only one at which the peer has been connected is kept.
   */
  public Provider vetted(Provider record) {
    InetAddress seenAt;
    synchronized (neighbours) {
      seenAt = neighbours.get(record.peer());
    }
    return new Provider(
        record.peer(),
        Addresses.parse(record.addresses()).stream()
            .filter(
                address ->
                    address.scope() == Scope.PUBLIC
                        || (seenAt != null && seenAt.equals(address.ip())))
            .map(Multiaddr::toString)
            .toList());
  }

  private static List<Link> inFront(Link link, List<Link> open) {
    return Stream.concat(Stream.of(link), open.stream()).distinct().toList();
  }

  private PeerId peerOf(Object connection) {
    return node.names()
        .peer(api.call(Libp2p.SESSION_PEER, api.call(Libp2p.CONNECTION_SESSION, connection)));
  }

  private void opened(Object connection) {
    String address = api.call(Libp2p.CONNECTION_ADDRESS, connection).toString();
    Link link = new Link(connection, peerOf(connection), address);
    links.merge(link.peer(), List.of(link), (open, unused) -> inFront(link, open));
    if (!api.call(Libp2p.IS_INITIATOR, connection)) {
      dialledIn.incrementAndGet();
      if (!link.isLocal() && !address.contains("/p2p-circuit")) {
        dialledInFromPublic.incrementAndGet();
      }
    }
    noteNeighbour(link);
    Futures.whenDone(
        api.call(Libp2p.CLOSED, connection),
        () -> node.guard().run("the disconnect hook", () -> closed(link)));
    onOpened.accept(link);
  }

  private void noteNeighbour(Link link) {
    InetAddress address = link.address();
    if (address != null && link.isLocal()) {
      synchronized (neighbours) {
        neighbours.remove(link.peer());
        neighbours.put(link.peer(), address);
        if (neighbours.size() > MAX_NEIGHBOURS) {
          neighbours.remove(neighbours.keySet().iterator().next());
        }
      }
    }
  }

  private void closed(Link link) {
    List<Link> left =
        links.computeIfPresent(
            link.peer(),
            (unused, open) -> {
              List<Link> others = open.stream().filter(other -> !other.equals(link)).toList();
              return others.isEmpty() ? null : others;
            });
    if (left == null) {
      onDisconnect.accept(link.peer());
    }
  }
}
