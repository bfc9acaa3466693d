package io.startrail.node.transport.ws;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.websocketx.WebSocketServerHandshaker13;
import io.netty.handler.codec.http.websocketx.WebSocketVersion;
import io.startrail.node.transport.api.Endpoint;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;

/** Answers a request for a WebSocket, at any path, on a socket that a peer has opened. */
final class ServerOpening extends Opening<FullHttpRequest> {
  private static final String VERSION = WebSocketVersion.V13.toHttpHeaderValue();

  private final boolean secure;
  private boolean answered;

  private ServerOpening(boolean secure) {
    super(FullHttpRequest.class);
    this.secure = secure;
  }

  static CompletableFuture<Endpoint> start(Channel socket, boolean secure) {
    ServerOpening opening = new ServerOpening(secure);
    opening.addTo(socket, new HttpServerCodec());
    return opening.opened;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
    if (answered) {
      fail("the peer sent a second request");
      return;
    }
    answered = true;
    if (!request.decoderResult().isSuccess()
        || !VERSION.equals(request.headers().get(HttpHeaderNames.SEC_WEBSOCKET_VERSION))) {
      context.writeAndFlush(upgradeRequired()).addListener(ChannelFutureListener.CLOSE);
      return;
    }
    Endpoint remote =
        CallerAddress.of((InetSocketAddress) context.channel().remoteAddress(), request, secure);
    new WebSocketServerHandshaker13("", null, /* allowExtensions= */ false, BinaryFrames.MAX_BYTES)
        .handshake(context.channel(), request)
        .addListener(
            sent -> {
              if (sent.isSuccess() && !opened.isDone()) {
                succeed(context, remote);
              } else {
                fail("the peer hung up");
              }
            });
  }

  private static FullHttpResponse upgradeRequired() {
    FullHttpResponse response =
        new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.UPGRADE_REQUIRED);
    response
        .headers()
        .set(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET)
        .set(HttpHeaderNames.SEC_WEBSOCKET_VERSION, VERSION)
        .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE)
        .setInt(HttpHeaderNames.CONTENT_LENGTH, 0);
    return response;
  }
}
