package io.startrail.node.transport.quic;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicDatagramExtensionEvent;
import io.startrail.node.loop.Loop;
import java.time.Duration;

/**
 * Keeps a silent connection from timing out, and its NAT mapping open. Netty cannot send QUIC's
 * PING, so this sends a datagram of one byte, which the peer acknowledges and ignores. Kubo pings
 * every 15 s, and so is never sent one.
 */
final class KeepAlive extends SimpleChannelInboundHandler<ByteBuf> {
  private static final Duration CHECK_PERIOD = Duration.ofSeconds(4);
  private static final int SILENT_CHECKS = 5;

  private final Loop loop;
  private final QuicChannel channel;
  private Loop.Timer nextCheck = () -> {};
  private long packetsReceived;
  private int silentChecks;

  KeepAlive(Loop loop, QuicChannel channel) {
    this.loop = loop;
    this.channel = channel;
    channel.closeFuture().addListener(closed -> nextCheck.cancel());
  }

  /** This event says that the peer takes datagrams. It comes before the channel is active. */
  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof QuicDatagramExtensionEvent) {
      nextCheck.cancel();
      nextCheck = loop.after(CHECK_PERIOD, this::check);
    }
    context.fireUserEventTriggered(event);
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf peersKeepAlive) {}

  private void check() {
    if (!channel.isActive()) {
      return;
    }
    nextCheck = loop.after(CHECK_PERIOD, this::check);
    long received = channel.collectStats().getNow().recv();
    silentChecks = received == packetsReceived ? silentChecks + 1 : 0;
    packetsReceived = received;
    if (silentChecks == SILENT_CHECKS) {
      channel
          .writeAndFlush(Unpooled.wrappedBuffer(new byte[1]))
          .addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    }
  }
}
