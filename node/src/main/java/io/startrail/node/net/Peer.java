package io.startrail.node.net;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.node.transport.api.Endpoint;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What the swarm knows of a peer, for as long as it has a connection to it. */
final class Peer {
  final PeerId id;
  final long since;

  /** Oldest first. There are several when both ends dial at once. */
  final List<PeerConnection> connections = new ArrayList<>(1);

  /** Completes when the peer has answered identify, or has failed to. */
  final CompletableFuture<Void> identified = new CompletableFuture<>();

  /** The narrowest scope that it has connected from, and the IP address of that connection. */
  volatile Scope scope;

  volatile @Nullable InetAddress ip;
  volatile PeerInfo info = PeerInfo.UNKNOWN;

  Peer(PeerConnection first, long now) {
    this.id = first.peer();
    this.since = now;
    this.ip = first.remote().ip();
    this.scope = first.remote().scope();
  }

  void add(PeerConnection connection) {
    connections.add(connection);
    Endpoint from = connection.remote();
    int wider = from.scope().compareTo(scope);
    if (wider < 0 || (wider == 0 && ip == null)) {
      ip = from.ip();
      scope = from.scope();
    }
  }

  PeerConnection newest() {
    return connections.get(connections.size() - 1);
  }

  long lastActive() {
    return connections.stream().mapToLong(PeerConnection::lastActive).max().orElse(since);
  }

  /** An address that has worked comes before those that the peer claims. */
  PeerAddress address() {
    Set<Multiaddr> known = new LinkedHashSet<>();
    connections.stream()
        .filter(PeerConnection::wasDialed)
        .forEach(connection -> known.add(connection.remote().address()));
    known.addAll(info.addresses());
    return new PeerAddress(id, known.stream().limit(PeerAddress.MAX_ADDRESSES).toList(), scope);
  }

  void disconnect() {
    List.copyOf(connections).forEach(PeerConnection::close);
  }
}
