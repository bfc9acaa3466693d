package io.startrail.node.transport.upgrade;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.startrail.node.transport.multistream.Negotiation;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs multistream-select on a channel. Once the callback has added the agreed layer, it passes on
 * the bytes that are left and removes itself from the pipeline.
 */
final class NegotiationHandler extends SimpleChannelInboundHandler<ByteBuf> {
  private final Function<Consumer<byte[]>, Negotiation> side;
  private final Consumer<String> onAgreed;
  private @Nullable Negotiation negotiation;

  /** {@code side} starts the negotiation, given a way to write to the peer. */
  NegotiationHandler(Function<Consumer<byte[]>, Negotiation> side, Consumer<String> onAgreed) {
    this.side = side;
    this.onAgreed = onAgreed;
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    Consumer<byte[]> out =
        bytes ->
            context
                .writeAndFlush(Unpooled.wrappedBuffer(bytes))
                .addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    negotiation = side.apply(out);
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf in) {
    String agreed = requireNonNull(negotiation).read(in);
    if (agreed != null) {
      onAgreed.accept(agreed);
      context.fireChannelRead(in.retain());
      context.pipeline().remove(this);
    }
  }
}
