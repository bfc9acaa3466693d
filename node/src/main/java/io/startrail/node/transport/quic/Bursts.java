package io.startrail.node.transport.quic;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.unix.SegmentedDatagramPacket;
import io.netty.handler.codec.quic.SegmentedDatagramPacketAllocator;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import org.jspecify.annotations.Nullable;

/**
 * Sends a run of packets of one size in one system call. A call for each packet would be half of
 * the cost of serving over QUIC.
 *
 * <p>Netty does this only on its epoll transport, and the node's one loop is NIO's on every system.
 * A burst that the kernel does not take, because the socket is full or the network card cannot cut
 * it, goes through the channel as single packets.
 */
final class Bursts extends ChannelOutboundHandlerAdapter
    implements SegmentedDatagramPacketAllocator {
  /** A burst must fit one UDP datagram of 64 KiB. */
  private static final int MAX_PACKETS = 44;

  private final DatagramChannel udp;
  private final LinuxOptions options;
  private final ByteBuffer joined = ByteBuffer.allocateDirect(64 << 10);
  private @Nullable ChannelFuture lastQueued;

  Bursts(DatagramChannel udp, LinuxOptions options) {
    this.udp = udp;
    this.options = options;
  }

  @Override
  public int maxNumSegments() {
    return MAX_PACKETS;
  }

  @Override
  public DatagramPacket newPacket(ByteBuf packets, int packetBytes, InetSocketAddress to) {
    return new SegmentedDatagramPacket(packets, packetBytes, to);
  }

  @Override
  public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
    if (!(message instanceof SegmentedDatagramPacket burst)) {
      lastQueued = context.write(message, promise.unvoid());
      return;
    }
    try {
      if (drainQueue(context) && sendAtOnce(burst)) {
        promise.trySuccess();
      } else {
        queueSingly(context, burst, promise);
      }
    } finally {
      burst.release();
    }
  }

  /** Returns false if packets are still queued. Overtaken, they would be taken for lost. */
  private boolean drainQueue(ChannelHandlerContext context) {
    if (lastQueued != null && !lastQueued.isDone()) {
      context.flush();
    }
    return lastQueued == null || lastQueued.isDone();
  }

  private boolean sendAtOnce(SegmentedDatagramPacket burst) {
    ByteBuf packets = burst.content();
    packets.getBytes(packets.readerIndex(), joined.clear().limit(packets.readableBytes()));
    try {
      options.cutInto(burst.segmentSize());
      try {
        return udp.send(joined.flip(), requireNonNull(burst.recipient())) > 0;
      } finally {
        // Where the kernel cannot cut, it would refuse single packets too.
        options.cutInto(0);
      }
    } catch (IOException refused) {
      return false;
    }
  }

  private void queueSingly(
      ChannelHandlerContext context, SegmentedDatagramPacket burst, ChannelPromise promise) {
    ByteBuf packets = burst.content();
    while (packets.isReadable()) {
      ByteBuf packet =
          packets.readRetainedSlice(Math.min(burst.segmentSize(), packets.readableBytes()));
      lastQueued =
          context.write(
              new DatagramPacket(packet, burst.recipient()),
              packets.isReadable() ? context.newPromise() : promise.unvoid());
    }
  }
}
