package io.startrail.hooks.nabu.net;

import io.startrail.addresses.Dns;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Resolution;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Libp2pHost;
import io.startrail.hooks.nabu.api.Pool;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.HostApi;
import java.io.IOException;
import java.net.SocketException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Connects to peers, and bounds the idle connections that this leaves. Nabu closes idle ones only
 * every five minutes, and the agent's DHT walks open them faster than that. A connection is idle if
 * it has no stream, so never during a transfer or while {@link KeepAlive} holds it.
 */
public final class Dialler {
  private static final int MAX_ADDRESSES = 8;
  private static final int MAX_IDLE_CONNECTIONS = 128;

  /** The newest are never closed, as the request that dialled one may yet open its stream. */
  private static final int NEWEST_SPARED = 32;

  private final HostApi api;
  private final Libp2pHost host;
  private final Pool pool;
  private final OpenConnections connections;
  private final Set<Object> dialled = new LinkedHashSet<>();
  private volatile Predicate<PeerId> inRoutingTable = peer -> false;

  public Dialler(HostApi api, Libp2pHost host, Pool pool, OpenConnections connections) {
    this.api = api;
    this.host = host;
    this.pool = pool;
    this.connections = connections;
  }

  /** Connections to peers in this routing table are the last to be closed. */
  public void closeLast(Predicate<PeerId> routingTable) {
    inRoutingTable = routingTable;
  }

  /** A DNS name in the record may resolve only to addresses within the given scope. */
  public CompletableFuture<PeerConnection> dial(Provider target, Scope ofNames) {
    PeerConnection connection = connections.to(target.peer());
    return connection != null
        ? CompletableFuture.completedFuture(connection)
        : Futures.flatMap(
            diallable(Dns.system(), target, ofNames),
            found -> pool.begin(() -> connect(target.peer(), found)));
  }

  /**
   * The record's direct addresses, and those that its DNS names resolve to. Fails if there is none.
   */
  public static CompletableFuture<List<Multiaddr>> diallable(
      Dns dns, Provider target, Scope ofNames) {
    List<Multiaddr> all = AddressLists.parse(target.addresses());
    List<Multiaddr> direct =
        AddressLists.within(Scope.LOOPBACK, all.stream().filter(AddressLists::isDirect).toList());
    List<Multiaddr> named =
        all.stream()
            .filter(address -> address.name() != null && address.leadsToTcp())
            .map(address -> address.withPeer(target.peer()))
            .toList();
    CompletableFuture<List<Multiaddr>> resolved =
        named.isEmpty()
            ? CompletableFuture.completedFuture(List.of())
            : Resolution.resolve(dns, named, Multiaddr::leadsToTcp);
    return Futures.map(
        direct.isEmpty() ? resolved : Futures.recover(resolved, List.of()),
        found -> {
          List<Multiaddr> usable =
              Stream.concat(direct.stream(), AddressLists.within(ofNames, found).stream())
                  .map(Multiaddr::withoutPeer)
                  .distinct()
                  .limit(MAX_ADDRESSES)
                  .toList();
          if (usable.isEmpty()) {
            throw new CompletionException(new IOException("the peer has no address to dial"));
          }
          return usable;
        });
  }

  private CompletableFuture<PeerConnection> connect(PeerId peer, List<Multiaddr> found) {
    closeSurplus();
    return host.connect(peer, found)
        .exceptionallyCompose(failure -> CompletableFuture.failedFuture(inPlainWords(failure)))
        .thenApply(this::remember);
  }

  /** libp2p wraps a dial's failure several times, each with a class name in its message. */
  static IOException inPlainWords(Throwable failure) {
    Throwable inner = failure;
    // Netty's own wrapper of a socket's failure is the one that names the address.
    while (inner.getCause() != null && !(inner instanceof SocketException)) {
      inner = inner.getCause();
    }
    String words = inner.getMessage();
    return new IOException(words == null ? inner.getClass().getSimpleName() : words, failure);
  }

  // Nabu dials nothing if it has any connection to the peer, and gives that one.
  private PeerConnection remember(Object libp2p) {
    PeerConnection connection = connections.find(libp2p);
    if (connection == null) {
      throw new CompletionException(
          new IOException("the peer hung up, or is connected only through a relay"));
    }
    if (api.call(Libp2p.IS_INITIATOR, libp2p)) {
      synchronized (dialled) {
        dialled.add(libp2p);
      }
      Futures.whenDone(
          api.call(Libp2p.CLOSED, libp2p),
          () -> {
            synchronized (dialled) {
              dialled.remove(libp2p);
            }
          });
    }
    return connection;
  }

  private void closeSurplus() {
    List<Object> ours;
    synchronized (dialled) {
      ours = dialled.size() > MAX_IDLE_CONNECTIONS ? List.copyOf(dialled) : List.of();
    }
    if (!ours.isEmpty()) {
      Set<Object> busy =
          host.streams().stream()
              .map(stream -> api.call(Libp2p.STREAM_CONNECTION, stream))
              .collect(Collectors.toSet());
      List<Object> idle = ours.stream().filter(libp2p -> !busy.contains(libp2p)).toList();
      surplus(idle, this::isInRoutingTable).forEach(libp2p -> api.call(Libp2p.CLOSE, libp2p));
    }
  }

  private boolean isInRoutingTable(Object libp2p) {
    PeerConnection connection = connections.find(libp2p);
    return connection != null && inRoutingTable.test(connection.peer());
  }

  /** Which to close of the idle connections, which are given oldest first. */
  static <T> List<T> surplus(List<T> idle, Predicate<T> closedLast) {
    if (idle.size() <= MAX_IDLE_CONNECTIONS) {
      return List.of();
    }
    List<T> older = idle.subList(0, idle.size() - NEWEST_SPARED);
    return Stream.concat(
            older.stream().filter(closedLast.negate()), older.stream().filter(closedLast))
        .limit(idle.size() - MAX_IDLE_CONNECTIONS)
        .toList();
  }
}
