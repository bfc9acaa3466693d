package io.startrail.hooks.nabu.dht;

import io.startrail.bitswap.MalformedException;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.nabu.net.OpenConnections;
import io.startrail.hooks.nabu.net.PeerConnection;
import io.startrail.hooks.nabu.net.Streams;
import io.startrail.kademlia.DhtMessage;
import io.startrail.kademlia.DhtNetwork;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Serves the LAN DHT, which Nabu does not speak, to peers on private addresses only. */
public final class LanServer {
  private static final String PROTOCOL = DhtNetwork.LAN.protocol();

  private final OpenConnections connections;
  private final Streams streams;
  private final DhtReplies replies;
  private final Tap tap;
  private @Nullable Runnable stopServing;

  public LanServer(OpenConnections connections, Streams streams, DhtReplies replies, Tap tap) {
    this.connections = connections;
    this.streams = streams;
    this.replies = replies;
    this.tap = tap;
  }

  /** Adds the protocol to Nabu's libp2p host, or takes it out again. */
  public synchronized void setServing(boolean serving) {
    if (serving && stopServing == null) {
      stopServing = streams.serve(PROTOCOL, this::answer);
    } else if (!serving && stopServing != null) {
      stopServing.run();
      stopServing = null;
    }
  }

  /** What the node's identify message should name on top of Nabu's own protocols. */
  public synchronized List<String> protocols() {
    return stopServing == null ? List.of() : List.of(PROTOCOL);
  }

  private List<byte[]> answer(Object stream, byte[] request) {
    PeerConnection connection = connections.carrying(stream);
    if (connection == null || !connection.isLocal() || !tap.listening()) {
      throw new MalformedException("the LAN DHT is not for this peer");
    }
    DhtMessage reply =
        replies.lanReply(connection.peer(), DhtMessage.decode(request, connection.scope()));
    return reply == null ? List.of() : List.of(reply.encode(connection.scope()));
  }
}
