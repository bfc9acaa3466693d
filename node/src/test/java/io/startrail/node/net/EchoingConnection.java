package io.startrail.node.net;

import io.startrail.node.transport.multistream.Negotiation;
import io.startrail.node.transport.yamux.WiredYamux;
import java.util.ArrayList;
import java.util.List;

/** A connection that serves ping and echoes messages, with the test as its peer. */
final class EchoingConnection {
  static final Protocol ECHO = Protocol.prefixed("/echo", 4 << 20);

  private static final int MAX_HELD_BYTES = 32 << 20;

  final WiredYamux wire = new WiredYamux();
  final ServedProtocols protocols = new ServedProtocols();
  final PeerConnection connection =
      new PeerConnection(wire.loop, wire.connection, protocols, new StreamMemory(MAX_HELD_BYTES));

  EchoingConnection() {
    protocols.add(ECHO, MessageStream::post);
    protocols.add(Swarm.PING, MessageStream::post);
  }

  /** The frame by which the peer opens a stream and proposes a protocol. */
  static byte[] opening(int id, String protocol) {
    List<byte[]> proposal = new ArrayList<>();
    Negotiation.propose(protocol, proposal::add);
    return WiredYamux.first(id, proposal.get(0));
  }
}
