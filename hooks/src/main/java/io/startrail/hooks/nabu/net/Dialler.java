package io.startrail.hooks.nabu.net;

import io.startrail.addresses.Dns;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Resolution;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.NodeContext;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.HostApi;
import java.io.IOException;
import java.lang.reflect.Array;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Connects to peers. Nabu drops idle connections only every five minutes, which the agent's
 * searches would outrun, so past a bound idle ones that the agent made are closed. One with a
 * stream is not idle, and a transfer or a kept peer always has one.
 */
public final class Dialler {
  private static final int MAX_ADDRESSES = 8;
  private static final int MAX_IDLE_CONNECTIONS = 128;

  /** These may have been dialled for a request that has yet to open its stream. */
  private static final int NEWEST_SPARED = 32;

  private final NodeContext node;
  private final HostApi api;
  private final Peers peers;
  private final Set<Object> dialled = new LinkedHashSet<>();
  private volatile Predicate<PeerId> inRoutingTable = peer -> false;

  public Dialler(NodeContext node, Peers peers) {
    this.node = node;
    this.api = node.api();
    this.peers = peers;
  }

  /** Has these peers' connections closed after the others. */
  public void favour(Predicate<PeerId> routingTable) {
    inRoutingTable = routingTable;
  }

  /** A name in the record may lead only to addresses that a peer in this scope could supply. */
  public CompletableFuture<Link> dial(Provider target, Scope ofNames) {
    Link link = peers.linkTo(target.peer());
    return link != null
        ? CompletableFuture.completedFuture(link)
        : Futures.flatMap(
            diallable(Dns.system(), target, ofNames),
            found -> node.workers().network().begin(() -> connect(target.peer(), found)));
  }

  /** The direct addresses in the record and behind its names. Fails if there is none. */
  public static CompletableFuture<List<Multiaddr>> diallable(
      Dns dns, Provider target, Scope ofNames) {
    List<Multiaddr> all = Addresses.parse(target.addresses());
    List<Multiaddr> direct =
        Addresses.within(Scope.LOOPBACK, all.stream().filter(Addresses::isDirect).toList());
    List<Multiaddr> named =
        all.stream()
            .filter(address -> address.name() != null && address.leadsToTcp())
            .map(address -> address.withPeer(target.peer()))
            .toList();
    CompletableFuture<List<Multiaddr>> resolved =
        named.isEmpty()
            ? CompletableFuture.completedFuture(List.of())
            : Resolution.resolve(dns, named);
    return Futures.map(
        direct.isEmpty() ? resolved : Futures.recover(resolved, List.of()),
        found -> {
          List<Multiaddr> usable =
              Stream.concat(direct.stream(), Addresses.within(ofNames, found).stream())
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

  private CompletableFuture<Link> connect(PeerId peer, List<Multiaddr> found) {
    Object[] addresses =
        found.stream()
            .map(address -> node.names().multiaddr(address.toString()))
            .filter(Objects::nonNull)
            .toArray(length -> (Object[]) Array.newInstance(api.classOf(Libp2p.MULTIADDR), length));
    closeSurplus();
    Object network = api.call(Libp2p.HOST_NETWORK, node.host());
    return api.call(Libp2p.CONNECT, network, node.names().hostsPeer(peer), addresses)
        .thenApply(this::remember);
  }

  private Link remember(Object connection) {
    if (api.call(Libp2p.IS_INITIATOR, connection)) {
      synchronized (dialled) {
        dialled.add(connection);
      }
      Futures.whenDone(
          api.call(Libp2p.CLOSED, connection),
          () -> {
            synchronized (dialled) {
              dialled.remove(connection);
            }
          });
    }
    Link link = peers.linkFor(connection);
    if (link == null) {
      throw new CompletionException(new IOException("the peer hung up"));
    }
    return link;
  }

  private void closeSurplus() {
    List<Object> ours;
    synchronized (dialled) {
      ours = dialled.size() > MAX_IDLE_CONNECTIONS ? List.copyOf(dialled) : List.of();
    }
    if (!ours.isEmpty()) {
      Set<Object> busy =
          api.call(Libp2p.HOST_STREAMS, node.host()).stream()
              .map(stream -> api.call(Libp2p.STREAM_CONNECTION, stream))
              .collect(Collectors.toSet());
      List<Object> idle = ours.stream().filter(connection -> !busy.contains(connection)).toList();
      surplus(idle, this::isInRoutingTable)
          .forEach(connection -> api.call(Libp2p.CLOSE, connection));
    }
  }

  private boolean isInRoutingTable(Object connection) {
    Link link = peers.linkFor(connection);
    return link != null && inRoutingTable.test(link.peer());
  }

  /** Which to close of the idle connections, which are given oldest first. */
  static <T> List<T> surplus(List<T> idle, Predicate<T> favoured) {
    if (idle.size() <= MAX_IDLE_CONNECTIONS) {
      return List.of();
    }
    List<T> older = idle.subList(0, idle.size() - NEWEST_SPARED);
    return Stream.concat(older.stream().filter(favoured.negate()), older.stream().filter(favoured))
        .limit(idle.size() - MAX_IDLE_CONNECTIONS)
        .toList();
  }
}
