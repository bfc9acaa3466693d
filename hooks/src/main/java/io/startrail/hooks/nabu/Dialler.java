package io.startrail.hooks.nabu;

import io.startrail.cache.port.Provider;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.HostApi;
import java.io.IOException;
import java.lang.reflect.Array;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Connects to peers. Nabu drops idle connections only every five minutes, which the agent's
 * searches would outrun, so past a bound the oldest idle ones that the agent made are closed.
 */
final class Dialler {
  private static final int MAX_ADDRESSES = 8;
  private static final int MAX_IDLE_CONNECTIONS = 128;
  private static final Pattern DIRECT =
      Pattern.compile("(/ip[46]/[^/]+/(?:tcp/\\d+|udp/\\d+/quic-v1))(?:/(?:p2p|ipfs)/[^/]+)?");

  private final HostApi api;
  private final Names names;
  private final Object host;
  private final Peers peers;
  private final Workers workers;
  private final Set<Object> dialled = new LinkedHashSet<>();

  Dialler(HostApi api, Names names, Object host, Peers peers, Workers workers) {
    this.api = api;
    this.names = names;
    this.host = host;
    this.peers = peers;
    this.workers = workers;
  }

  boolean canReach(Provider target) {
    return peers.linkTo(target.peer()) != null || !diallable(target).isEmpty();
  }

  /** Gives the connection. */
  CompletableFuture<Object> dial(Provider target) {
    Link link = peers.linkTo(target.peer());
    return link != null
        ? CompletableFuture.completedFuture(link.connection())
        : workers.begin(() -> connect(target));
  }

  /** TCP and QUIC to an IP address. Nabu would block on a DNS name or a relay. */
  static List<String> diallable(Provider target) {
    return target.addresses().stream()
        .map(DIRECT::matcher)
        .filter(Matcher::matches)
        .map(address -> address.group(1))
        .distinct()
        .limit(MAX_ADDRESSES)
        .toList();
  }

  private CompletableFuture<Object> connect(Provider target) {
    Object[] addresses =
        diallable(target).stream()
            .map(names::multiaddr)
            .filter(Objects::nonNull)
            .toArray(length -> (Object[]) Array.newInstance(api.classOf(Nabu.MULTIADDR), length));
    if (addresses.length == 0) {
      return CompletableFuture.failedFuture(new IOException("the peer has no address to dial"));
    }
    closeSurplus();
    Object network = api.call(Nabu.HOST_NETWORK, host);
    return api.call(Nabu.CONNECT, network, names.hostsPeer(target.peer()), addresses)
        .thenApply(this::remember);
  }

  private Object remember(Object connection) {
    if (api.call(Nabu.IS_INITIATOR, connection)) {
      synchronized (dialled) {
        dialled.add(connection);
      }
      Futures.whenDone(
          api.call(Nabu.CLOSED, connection),
          () -> {
            synchronized (dialled) {
              dialled.remove(connection);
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
          api.call(Nabu.HOST_STREAMS, host).stream()
              .map(stream -> api.call(Nabu.STREAM_CONNECTION, stream))
              .collect(Collectors.toSet());
      List<Object> idle = ours.stream().filter(connection -> !busy.contains(connection)).toList();
      idle.subList(0, Math.max(0, idle.size() - MAX_IDLE_CONNECTIONS))
          .forEach(connection -> api.call(Nabu.CLOSE, connection));
    }
  }
}
