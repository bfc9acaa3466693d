package io.startrail.node.net;

import io.startrail.bitswap.PeerId;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** A peer while it has at least one connection. */
final class Peer {
  final PeerId id;
  final long since;
  final Multiaddr remote;

  /** Oldest first. There are several when both ends dial at once. */
  final List<Connection> connections = new ArrayList<>(1);

  /** Completes also when the peer does not answer. */
  final CompletableFuture<Void> identified = new CompletableFuture<>();

  volatile PeerInfo info = PeerInfo.UNKNOWN;

  Peer(Connection first, long now) {
    this.id = first.peer();
    this.since = now;
    this.remote = remoteOf(first);
  }

  private static Multiaddr remoteOf(Connection connection) {
    return Multiaddr.of((InetSocketAddress) connection.channel().remoteAddress());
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
    connections.stream().filter(Connection::wasDialed).map(Peer::remoteOf).forEach(known::add);
    known.addAll(info.addresses());
    return new PeerAddress(id, known.stream().limit(Multiaddr.MAX_PER_PEER).toList());
  }

  void disconnect() {
    List.copyOf(connections).forEach(connection -> Sockets.close(connection.channel()));
  }
}
