package io.startrail.node.net;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Loop;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The accepting end of a yamux session, with the test as the wire. */
final class WiredConnection {
  static final int MAX_HELD_BYTES = 32 << 20;
  static final Protocol ECHO = Protocol.prefixed("/echo", 4 << 20);

  final EmbeddedChannel channel = new EmbeddedChannel();
  final ByteArrayOutputStream payloads = new ByteArrayOutputStream();
  final Connection connection =
      new Connection(
          new Loop(channel.eventLoop(), 1),
          channel,
          new PeerId(Multihash.of(0, new byte[1])),
          false,
          Map.of(
                  ECHO.id(), new Protocol.Service(ECHO, Stream::post),
                  Swarm.PING.id(), new Protocol.Service(Swarm.PING, Stream::post))
              ::get,
          new StreamMemory(MAX_HELD_BYTES));

  WiredConnection() {
    channel.pipeline().addLast(connection);
  }

  static byte[] frame(int type, int flags, int id, long length, byte[] payload) {
    ByteBuf out = Unpooled.buffer();
    new Yamux(type, flags, id, length).write(out);
    return ByteBufUtil.getBytes(out.writeBytes(payload));
  }

  static byte[] data(int flags, int id, byte[] payload) {
    return frame(Yamux.DATA, flags, id, payload.length, payload);
  }

  static byte[] opening(int id, String protocol) {
    List<byte[]> proposal = new ArrayList<>();
    Negotiation.propose(protocol, proposal::add);
    return data(Yamux.SYN, id, proposal.get(0));
  }

  void receive(byte[] bytes) {
    channel.writeInbound(Unpooled.wrappedBuffer(bytes));
  }

  /** The headers written since the last call. Their data goes to {@link #payloads}. */
  List<Yamux> sent() {
    channel.runPendingTasks();
    List<Yamux> headers = new ArrayList<>();
    for (ByteBuf out = channel.readOutbound(); out != null; out = channel.readOutbound()) {
      while (out.isReadable()) {
        Yamux header = Yamux.read(out);
        headers.add(header);
        if (header.type() == Yamux.DATA) {
          payloads.writeBytes(ByteBufUtil.getBytes(out.readSlice((int) header.length())));
        }
      }
      out.release();
    }
    return headers;
  }
}
