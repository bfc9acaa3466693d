package io.startrail.node.transport.yamux;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.embedded.EmbeddedChannel;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;

/**
 * The accepting end of a yamux session. The test writes the peer's frames and reads the replies.
 */
public final class WiredYamux implements AutoCloseable {
  private final EmbeddedChannel channel = new EmbeddedChannel();
  private final ByteArrayOutputStream payloads = new ByteArrayOutputStream();
  private final List<FrameHeader> headers = new ArrayList<>();
  private final List<ChannelPromise> held = new ArrayList<>();
  public final Loop loop = new Loop(channel.eventLoop(), 1);
  public final Connection connection;

  public WiredYamux() {
    PeerId peer = new PeerId(Multihash.of(0, new byte[1]));
    Endpoint remote = Endpoint.direct(Multiaddr.parse("/ip4/127.0.0.1/tcp/1"));
    YamuxConnection yamux = new YamuxConnection(loop, channel, peer, remote, false);
    channel.pipeline().addLast(yamux);
    connection = yamux;
  }

  static byte[] frame(int type, int flags, int id, long length, byte[] payload) {
    ByteBuf out = Unpooled.buffer();
    new FrameHeader(type, flags, id, length).write(out);
    return ByteBufUtil.getBytes(out.writeBytes(payload));
  }

  /** A frame that opens a stream. */
  public static byte[] first(int id, byte[] payload) {
    return frame(FrameHeader.DATA, FrameHeader.SYN, id, payload.length, payload);
  }

  public static byte[] data(int id, byte[] payload) {
    return frame(FrameHeader.DATA, 0, id, payload.length, payload);
  }

  /** A frame that closes the peer's side of a stream. */
  public static byte[] last(int id, byte[] payload) {
    return frame(FrameHeader.DATA, FrameHeader.FIN, id, payload.length, payload);
  }

  public static byte[] ping(long token) {
    return frame(FrameHeader.PING, FrameHeader.SYN, 0, token, new byte[0]);
  }

  public void receive(byte[] bytes) {
    channel.writeInbound(Unpooled.wrappedBuffer(bytes));
  }

  /** From now on bytes go out, but their writes end only when told to, as on a full link. */
  void holdWrites() {
    channel
        .pipeline()
        .addFirst(
            new ChannelOutboundHandlerAdapter() {
              @Override
              public void write(
                  ChannelHandlerContext context, Object bytes, ChannelPromise promise) {
                context.write(bytes).addListener(done -> held.add(promise));
              }
            });
  }

  void finishHeldWrites() {
    List<ChannelPromise> writes = List.copyOf(held);
    held.clear();
    writes.forEach(ChannelPromise::trySuccess);
  }

  /** Lets the session send all that it can, and returns every header that it has sent so far. */
  List<FrameHeader> sent() {
    channel.runPendingTasks();
    for (ByteBuf out = channel.readOutbound(); out != null; out = channel.readOutbound()) {
      while (out.isReadable()) {
        FrameHeader header = FrameHeader.read(out);
        headers.add(header);
        if (header.type() == FrameHeader.DATA) {
          payloads.writeBytes(ByteBufUtil.getBytes(out.readSlice((int) header.length())));
        }
      }
      out.release();
    }
    return List.copyOf(headers);
  }

  /** The data of all streams so far, in the order in which it was sent. */
  public byte[] sentData() {
    sent();
    return payloads.toByteArray();
  }

  public List<Integer> resetStreams() {
    return streamsWith(FrameHeader.RST);
  }

  public List<Integer> closedStreams() {
    return streamsWith(FrameHeader.FIN);
  }

  private List<Integer> streamsWith(int flag) {
    return sent().stream().filter(header -> header.has(flag)).map(FrameHeader::streamId).toList();
  }

  @Override
  public void close() {
    channel.finishAndReleaseAll();
  }
}
