package io.startrail.node.transport.ws;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.FullHttpMessage;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.startrail.node.transport.api.Endpoint;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** Either side of the HTTP exchange that opens a WebSocket. It reads one message, and leaves. */
abstract class Opening<M extends FullHttpMessage> extends SimpleChannelInboundHandler<M> {
  /** Enough for a proxy's error page, so that its status can be reported. */
  private static final int MAX_BODY_BYTES = 16 << 10;

  /** Gives the peer's place once the channel reads and writes plain bytes. */
  final CompletableFuture<Endpoint> opened = new CompletableFuture<>();

  Opening(Class<M> message) {
    super(message);
  }

  final void addTo(Channel socket, ChannelHandler httpCodec) {
    socket.pipeline().addLast(httpCodec, new HttpObjectAggregator(MAX_BODY_BYTES), this);
    socket.closeFuture().addListener(closed -> fail("the peer hung up"));
  }

  final void succeed(ChannelHandlerContext context, Endpoint remote) {
    context.pipeline().replace(this, null, new BinaryFrames());
    opened.complete(remote);
  }

  final void fail(String why) {
    opened.completeExceptionally(new IOException(why));
  }

  @Override
  public final void exceptionCaught(ChannelHandlerContext context, Throwable thrown) {
    Throwable inner = thrown.getCause();
    opened.completeExceptionally(
        thrown instanceof DecoderException && inner != null ? inner : thrown);
  }
}
