package io.startrail.node.transport.ws;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.MessageToMessageCodec;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.startrail.bitswap.MalformedException;
import io.startrail.node.loop.Channels;
import java.util.List;

/** Turns a WebSocket's frames into a stream of bytes, and back. */
final class BinaryFrames extends MessageToMessageCodec<WebSocketFrame, ByteBuf> {
  /** A frame is held whole. Kubo's have at most 64 KiB, and browsers split theirs at 128 KiB. */
  static final int MAX_BYTES = 512 << 10;

  @Override
  protected void encode(ChannelHandlerContext context, ByteBuf bytes, List<Object> out) {
    out.add(new BinaryWebSocketFrame(bytes.retain()));
  }

  @Override
  protected void decode(ChannelHandlerContext context, WebSocketFrame frame, List<Object> out) {
    if (frame instanceof CloseWebSocketFrame) {
      Channels.close(context.channel());
    } else if (frame instanceof PingWebSocketFrame) {
      // A peer that pings and does not read must not make the answers pile up.
      if (context.channel().isWritable()) {
        context
            .writeAndFlush(new PongWebSocketFrame(frame.content().retain()))
            .addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
      }
    } else if (!(frame instanceof PongWebSocketFrame) && frame.content().isReadable()) {
      out.add(frame.content().retain());
    }
  }

  /** A bad frame is the peer's fault, and must not be reported as one of ours. */
  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    context.fireExceptionCaught(
        cause instanceof CorruptedWebSocketFrameException
            ? new MalformedException("a bad WebSocket frame: " + cause.getMessage())
            : cause);
  }
}
