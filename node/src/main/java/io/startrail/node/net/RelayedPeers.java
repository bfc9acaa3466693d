package io.startrail.node.net;

import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.api.Connection;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The peers that have a connection through a relay. They are kept apart from the swarm's peers, so
 * nothing else in the node hears of them. Such a connection is served only the protocols that make
 * a direct one, and is closed once there is one.
 */
public final class RelayedPeers {
  /** Enough for a direct dial and three rounds of hole punching. */
  private static final Duration LIFETIME = Duration.ofMinutes(1);

  private static final int MAX_PEERS = 256;

  /** Each end may have dialled the other. */
  private static final int MAX_CONNECTIONS_PER_PEER = 2;

  private final Loop loop;
  private final ServedProtocols protocols;
  private final StreamMemory memory;
  private final BiConsumer<Peer, PeerConnection> identify;
  private final Map<PeerId, Peer> oldestFirst = new LinkedHashMap<>();

  RelayedPeers(
      Loop loop,
      ServedProtocols protocols,
      StreamMemory memory,
      BiConsumer<Peer, PeerConnection> identify) {
    this.loop = loop;
    this.protocols = protocols;
    this.memory = memory;
    this.identify = identify;
  }

  /** Serves a protocol through relays as well. */
  public void serve(Protocol protocol, Protocol.Receiver receiver) {
    protocols.add(protocol, receiver);
    protocols.allowRelayed(protocol.id());
  }

  /** Takes a connection whose endpoint {@linkplain Endpoint#isRelayed is relayed}. */
  public RelayedConnection add(Connection fresh) {
    PeerConnection connection = new PeerConnection(loop, fresh, protocols, memory);
    Peer peer = oldestFirst.computeIfAbsent(fresh.peer(), id -> new Peer(connection, loop.now()));
    peer.add(connection);
    Loop.Timer end = loop.after(loop.unhurried(LIFETIME), fresh::close);
    Futures.after(
        fresh.closed(),
        () -> {
          end.cancel();
          peer.connections.remove(connection);
          if (peer.connections.isEmpty()) {
            oldestFirst.remove(peer.id, peer);
          }
        });
    identify.accept(peer, connection);
    if (peer.connections.size() > MAX_CONNECTIONS_PER_PEER) {
      peer.connections.get(0).close();
    } else if (oldestFirst.size() > MAX_PEERS) {
      oldestFirst.values().iterator().next().disconnect();
    }
    return new RelayedConnection(peer, connection, fresh.closed());
  }

  public boolean has(PeerId id) {
    return oldestFirst.containsKey(id);
  }

  @Nullable Peer get(PeerId id) {
    return oldestFirst.get(id);
  }

  /** This frees the relay's circuit, of which Kubo allows a peer 16. */
  public void disconnect(PeerId id) {
    Peer peer = oldestFirst.get(id);
    if (peer != null) {
      peer.disconnect();
    }
  }
}
