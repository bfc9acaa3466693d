package io.startrail.node.transport.quic;

import io.netty.channel.ChannelHandler;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.tcp.BoundPorts;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A node's UDP sockets: one for each address that it listens at, and those that only dial. */
final class QuicSockets {
  /** One is needed for each of the machine's IP addresses that the node dials from. */
  private static final int MAX_DIALLING_SOCKETS = 16;

  private final Loop loop;
  private final Codecs codecs;
  private final Map<InetSocketAddress, QuicSocket> listening = new LinkedHashMap<>();
  private final List<QuicSocket> onlyDialling = new ArrayList<>();

  QuicSockets(Loop loop, Codecs codecs) {
    this.loop = loop;
    this.codecs = codecs;
  }

  /** Returns the address with the port that was bound. */
  InetSocketAddress listen(InetSocketAddress address, ChannelHandler initializer)
      throws IOException {
    for (QuicSocket socket : listening.values()) {
      if (BoundPorts.takesIp4Of(socket.address(), address)) {
        listening.put(address, socket);
        return address;
      }
    }
    QuicSocket socket = QuicSocket.bind(loop, address, codecs);
    socket.accept(codecs.accepting(initializer), sender -> listensInFamilyOf(sender, socket));
    listening.put(socket.address(), socket);
    return socket.address();
  }

  private boolean listensInFamilyOf(InetSocketAddress sender, QuicSocket socket) {
    for (Map.Entry<InetSocketAddress, QuicSocket> each : listening.entrySet()) {
      if (each.getValue().equals(socket)
          && BoundPorts.isIp4(each.getKey()) == BoundPorts.isIp4(sender)) {
        return true;
      }
    }
    return false;
  }

  /** The socket to dial a peer from: a listening one if its address leads there. */
  QuicSocket toward(InetSocketAddress peer) throws IOException {
    InetAddress source = sourceFor(peer);
    for (Map.Entry<InetSocketAddress, QuicSocket> each : listening.entrySet()) {
      if (BoundPorts.covers(
          each.getKey(), new InetSocketAddress(source, each.getKey().getPort()))) {
        return each.getValue();
      }
    }
    for (QuicSocket socket : onlyDialling) {
      if (socket.address().getAddress().equals(source)) {
        return socket;
      }
    }
    if (onlyDialling.size() >= MAX_DIALLING_SOCKETS) {
      // The machine's addresses have been changing, so the oldest is most likely gone.
      onlyDialling.remove(0).close();
    }
    QuicSocket socket = QuicSocket.bind(loop, new InetSocketAddress(source, 0), codecs);
    onlyDialling.add(socket);
    return socket;
  }

  /** Asks the routing table, and so fails at once where there is no route. Nothing is sent. */
  private static InetAddress sourceFor(InetSocketAddress peer) throws IOException {
    try (DatagramChannel probe = QuicSocket.open(peer)) {
      return ((InetSocketAddress) probe.connect(peer).getLocalAddress()).getAddress();
    }
  }

  void closeAll() {
    Stream.concat(listening.values().stream(), onlyDialling.stream()).forEach(QuicSocket::close);
  }
}
