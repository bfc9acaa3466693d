package io.startrail.node.transport.upgrade;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.startrail.node.transport.multistream.Negotiation;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs multistream-select on a channel. Once the callback has added the agreed layer, it passes on
 * the bytes that are left and removes itself from the pipeline.
 */
final class NegotiationHandler extends SimpleChannelInboundHandler<ByteBuf> {
  private final List<String> protocols;
  private final boolean dialing;
  private final Consumer<String> onAgreed;
  private @Nullable Negotiation negotiation;

  /** The dialling side proposes the first protocol only. */
  NegotiationHandler(List<String> protocols, boolean dialing, Consumer<String> onAgreed) {
    this.protocols = protocols;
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
        dialing
            ? Negotiation.propose(protocols.get(0), out)
            : Negotiation.answer(protocols::contains, out);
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
