package io.startrail.node.transport.ws;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketClientHandshaker;
import io.netty.handler.codec.http.websocketx.WebSocketClientHandshakerFactory;
import io.netty.handler.codec.http.websocketx.WebSocketVersion;
import io.netty.util.NetUtil;
import io.startrail.addresses.AddressKind;
import io.startrail.addresses.IpText;
import io.startrail.addresses.Multiaddr;
import io.startrail.node.transport.api.Endpoint;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLException;

/** Asks for a WebSocket on a socket that this node has dialled. It follows no redirect. */
final class ClientOpening extends Opening<FullHttpResponse> {
  /** Only the path is used. A multiaddr's name goes in the Host header, as it may be no URI's. */
  private static final URI ROOT = URI.create("ws://localhost/");

  private static final long CLOSE_MILLIS = 100;

  private final Multiaddr address;
  private final WebSocketClientHandshaker handshaker;

  private ClientOpening(Multiaddr address, String authority) {
    super(FullHttpResponse.class);
    this.address = address;
    this.handshaker =
        WebSocketClientHandshakerFactory.newHandshaker(
            ROOT,
            WebSocketVersion.V13,
            null,
            /* allowExtensions= */ false,
            new DefaultHttpHeaders().add(HttpHeaderNames.HOST, authority),
            BinaryFrames.MAX_BYTES,
            /* performMasking= */ true,
            /* allowMaskMismatch= */ false,
            CLOSE_MILLIS,
            /* absoluteUpgradeUrl= */ false,
            /* generateOriginHeader= */ false);
  }

  static CompletableFuture<Endpoint> start(Channel socket, Multiaddr address, WebTls tls) {
    String host =
        requireNonNullElse(address.serverName(), IpText.format(requireNonNull(address.ip())));
    if (address.kind() == AddressKind.WSS) {
      try {
        socket.pipeline().addLast(tls.dialling(socket.alloc(), host, address.port()));
      } catch (SSLException e) {
        return CompletableFuture.failedFuture(e);
      }
    }
    ClientOpening opening =
        new ClientOpening(address, NetUtil.toSocketAddressString(host, address.port()));
    opening.addTo(socket, new HttpClientCodec());
    opening
        .handshaker
        .handshake(socket)
        .addListener(ChannelFutureListener.FIRE_EXCEPTION_ON_FAILURE);
    return opening.opened;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, FullHttpResponse response) {
    if (!response.decoderResult().isSuccess()) {
      fail("the server does not speak HTTP");
    } else if (!response.status().equals(HttpResponseStatus.SWITCHING_PROTOCOLS)) {
      fail("the server refused a WebSocket with HTTP status " + response.status().code());
    } else {
      handshaker.finishHandshake(context.channel(), response);
      succeed(context, Endpoint.direct(address.withoutPeer()));
    }
  }
}
