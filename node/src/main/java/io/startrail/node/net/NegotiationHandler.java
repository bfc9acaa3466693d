package io.startrail.node.net;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Agrees on a connection's next layer, has it added, and leaves the pipeline. */
final class NegotiationHandler extends SimpleChannelInboundHandler<ByteBuf> {
  private final String protocol;
  private final boolean dialing;
  private final Runnable onAgreed;
  private @Nullable Negotiation negotiation;

  NegotiationHandler(String protocol, boolean dialing, Runnable onAgreed) {
    this.protocol = protocol;
    this.dialing = dialing;
    this.onAgreed = onAgreed;
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    Consumer<byte[]> out =
        bytes ->
            context
                .writeAndFlush(Unpooled.wrappedBuffer(bytes))
                .addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    negotiation =
        dialing ? Negotiation.propose(protocol, out) : Negotiation.answer(protocol::equals, out);
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf in) {
    if (requireNonNull(negotiation).read(in) != null) {
      onAgreed.run();
      context.fireChannelRead(in.retain());
      context.pipeline().remove(this);
    }
  }
}
