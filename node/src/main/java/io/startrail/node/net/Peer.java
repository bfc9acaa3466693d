package io.startrail.node.net;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** A peer while it has at least one connection. */
final class Peer {
  final PeerId id;
  final long since;

  /** Oldest first. There are several when both ends dial at once. */
  final List<Connection> connections = new ArrayList<>(1);

  /** Completes also when the peer does not answer. */
  final CompletableFuture<Void> identified = new CompletableFuture<>();

  /** The nearest that it has connected from. */
  volatile InetAddress ip;

  volatile Scope scope;
  volatile PeerInfo info = PeerInfo.UNKNOWN;

  Peer(Connection first, long now) {
    this.id = first.peer();
    this.since = now;
    this.ip = Sockets.remoteIp(first.channel());
    this.scope = Scope.of(ip);
  }

  void add(Connection connection) {
    connections.add(connection);
    InetAddress from = Sockets.remoteIp(connection.channel());
    if (Scope.of(from).compareTo(scope) < 0) {
      ip = from;
      scope = Scope.of(from);
    }
  }

  Connection newest() {
    return connections.get(connections.size() - 1);
  }

  long lastActive() {
    return connections.stream().mapToLong(Connection::lastActive).max().orElse(since);
  }

  /** An address that has worked comes before those that the peer claims. */
  PeerAddress address() {
    Set<Multiaddr> known = new LinkedHashSet<>();
    connections.stream()
        .filter(Connection::wasDialed)
        .forEach(connection -> known.add(Sockets.remoteOf(connection.channel())));
    known.addAll(info.addresses());
    return new PeerAddress(id, known.stream().limit(PeerAddress.MAX_ADDRESSES).toList(), scope);
  }

  void disconnect() {
    List.copyOf(connections).forEach(connection -> Sockets.close(connection.channel()));
  }
}
