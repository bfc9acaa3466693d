package io.startrail.node.transport.quic;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicConnectionAddress;
import io.netty.util.concurrent.Future;
import io.startrail.common.Futures;
import io.startrail.node.loop.Channels;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.tcp.BoundPorts;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.security.SecureRandom;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One UDP socket, with the connections that the node dials from it and those that it accepts.
 *
 * <p>Dialling from the listening port shows peers the port to reach the node at, and is what
 * punches a hole in a NAT. Netty's codecs are for one role each, so the socket has both, and gives
 * each packet to one of them by its connection ID.
 */
final class QuicSocket {
  /** The kernel may grant less. A burst that does not fit is lost, and slows its sender. */
  private static final int BUFFER_BYTES = 4 << 20;

  private static final int KNOCK_BYTES = 64;

  /** A dialler checks a certificate, picks its own and signs. Each needs a turn at sending. */
  private static final int DIALLER_HANDSHAKE_STEPS = 3;

  private static final int LONG_HEADER = 0x80;
  private static final int LONG_HEADER_ID_LENGTH_AT = 5;

  private final SecureRandom random = new SecureRandom();
  private final Set<Long> dialledIds = new HashSet<>();
  private final InetSocketAddress address;
  private final Channel channel;
  private final Router router = new Router();
  private @Nullable ChannelHandlerContext acceptingCodec;
  private Predicate<InetSocketAddress> admits = sender -> false;

  private QuicSocket(InetSocketAddress address, Channel channel) {
    this.address = address;
    this.channel = channel;
  }

  /** Call it on the event loop. */
  static QuicSocket bind(Loop loop, InetSocketAddress wanted, Codecs codecs) throws IOException {
    DatagramChannel udp = open(wanted);
    int port;
    Bursts bursts = null;
    try {
      udp.setOption(StandardSocketOptions.SO_RCVBUF, BUFFER_BYTES)
          .setOption(StandardSocketOptions.SO_SNDBUF, BUFFER_BYTES)
          .bind(wanted);
      port = ((InetSocketAddress) udp.getLocalAddress()).getPort();
      if (LinuxOptions.AVAILABLE) {
        LinuxOptions options = new LinuxOptions(udp);
        options.forbidFragments();
        bursts = new Bursts(udp, options);
      }
    } catch (IOException e) {
      udp.close();
      throw e;
    }
    QuicSocket socket =
        new QuicSocket(
            new InetSocketAddress(wanted.getAddress(), port), new NioDatagramChannel(udp));
    socket.channel.pipeline().addLast(socket.router, codecs.dialling());
    if (bursts != null) {
      socket.channel.pipeline().addFirst(bursts);
    }
    if (!loop.thread().register(socket.channel).isSuccess()) {
      udp.close();
      throw new IOException("the node has stopped");
    }
    return socket;
  }

  static DatagramChannel open(InetSocketAddress sameFamily) throws IOException {
    try {
      return DatagramChannel.open(BoundPorts.familyOf(sameFamily));
    } catch (UnsupportedOperationException e) {
      throw new IOException("this machine has no IPv6", e);
    }
  }

  /** With the port that was bound. */
  InetSocketAddress address() {
    return address;
  }

  /** Starts to accept connections, from the senders that pass. */
  void accept(ChannelHandler codec, Predicate<InetSocketAddress> senders) {
    channel.pipeline().addAfter(channel.pipeline().context(router).name(), null, codec);
    acceptingCodec = channel.pipeline().context(codec);
    admits = senders;
  }

  @SuppressWarnings("deprecation") // Nothing else lets the dialler choose its connection ID.
  Future<QuicChannel> connect(InetSocketAddress peer, Handshake handshake) {
    long id = random.nextLong();
    dialledIds.add(id);
    Futures.after(handshake.channelClosed(), () -> dialledIds.remove(id));
    return QuicChannel.newBootstrap(channel)
        .handler(handshake)
        .remoteAddress(peer)
        .localConnectionAddress(
            new QuicConnectionAddress(ByteBuffer.allocate(Long.BYTES).putLong(id).array()))
        .connect();
  }

  /** Sends a packet that means nothing, but has a NAT expect packets from the peer. */
  @SuppressWarnings("FutureReturnValueIgnored") // Any packet may be lost.
  void knock(InetSocketAddress peer) {
    byte[] noise = new byte[KNOCK_BYTES];
    random.nextBytes(noise);
    channel
        .pipeline()
        .context(router)
        .writeAndFlush(new DatagramPacket(Unpooled.wrappedBuffer(noise), peer));
  }

  void close() {
    Channels.close(channel);
  }

  private boolean isForDialler(ByteBuf packet) {
    int start = packet.readerIndex();
    if (packet.readableBytes() <= Codecs.CONNECTION_ID_BYTES) {
      return false;
    }
    if ((packet.getByte(start) & LONG_HEADER) == 0) {
      return dialledIds.contains(packet.getLong(start + 1));
    }
    return packet.readableBytes() > LONG_HEADER_ID_LENGTH_AT + Codecs.CONNECTION_ID_BYTES
        && packet.getByte(start + LONG_HEADER_ID_LENGTH_AT) == Codecs.CONNECTION_ID_BYTES
        && dialledIds.contains(packet.getLong(start + LONG_HEADER_ID_LENGTH_AT + 1));
  }

  /** The pipeline is this, then the accepting codec if there is one, then the dialling codec. */
  private final class Router extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      DatagramPacket packet = (DatagramPacket) message;
      ByteBuf sequel = HandshakeSequel.of(packet.content());
      route(context, packet);
      if (sequel != null) {
        for (int step = isForDialler(sequel) ? DIALLER_HANDSHAKE_STEPS : 1; step > 0; step--) {
          channelReadComplete(context);
          route(context, packet.replace(sequel.copy()));
        }
        sequel.release();
      }
    }

    private void route(ChannelHandlerContext context, DatagramPacket packet) {
      if (isForDialler(packet.content())) {
        (acceptingCodec != null ? acceptingCodec : context).fireChannelRead(packet);
      } else if (admits.test(requireNonNull(packet.sender()))) {
        context.fireChannelRead(packet);
      } else {
        packet.release();
      }
    }

    /** A codec sends its answers on this event, and does not pass it on. */
    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      context.fireChannelReadComplete();
      if (acceptingCodec != null) {
        acceptingCodec.fireChannelReadComplete();
      }
    }

    /** An error on the socket is about one packet, which QUIC takes for lost. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (!(cause instanceof IOException)) {
        Futures.report(cause);
      }
    }
  }
}
