package io.startrail.node.net;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.startrail.bitswap.PeerId;
import java.net.SocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;

/**
 * Simulated network links among the nodes of one process that share this object. It puts a Netty
 * handler at the socket end of each connection, to shape or count its traffic. A handler slows its
 * sender by completing write promises late.
 */
public final class Links {
  private final BiFunction<PeerId, PeerId, ChannelHandler> handlers;
  private final Map<Ends, PeerId> dialers = new ConcurrentHashMap<>();

  private record Ends(SocketAddress dialer, SocketAddress listener) {}

  /** The function gets the local and the remote peer, at each end, before the first byte. */
  public Links(BiFunction<PeerId, PeerId, ChannelHandler> handlers) {
    this.handlers = handlers;
  }

  /** A transport calls this for each channel that it has dialled, before it writes to it. */
  public void onDialed(Channel channel, PeerId local, PeerId remote) {
    Ends ends = new Ends(channel.localAddress(), channel.remoteAddress());
    dialers.put(ends, local);
    channel.closeFuture().addListener(closed -> dialers.remove(ends, local));
    channel.pipeline().addFirst(handlers.apply(local, remote));
  }

  /**
   * A transport calls this for each channel that it accepts. The handler is added when the first
   * bytes arrive, because by then the dialling node has recorded who it is.
   */
  public void onAccepted(Channel channel, PeerId local) {
    channel
        .pipeline()
        .addFirst(
            new ChannelInboundHandlerAdapter() {
              @Override
              public void channelRead(ChannelHandlerContext context, Object bytes) {
                PeerId remote =
                    dialers.remove(new Ends(channel.remoteAddress(), channel.localAddress()));
                if (remote != null) {
                  context.pipeline().addAfter(context.name(), null, handlers.apply(local, remote));
                }
                context.pipeline().remove(this);
                context.fireChannelRead(bytes);
              }
            });
  }
}
