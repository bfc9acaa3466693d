package io.startrail.node.net;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.SslHandler;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Futures;
import io.startrail.node.secure.Credentials;
import io.startrail.node.secure.NoiseCodec;
import io.startrail.node.secure.TlsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Takes an open socket through Noise or TLS to yamux. It stays last in the pipeline, where any
 * error closes the channel.
 */
final class Upgrade extends ChannelInboundHandlerAdapter {
  private static final String NAME = "upgrade";

  private final Channel channel;
  private final boolean dialing;
  private final Function<PeerId, Connection> connections;
  private final CompletableFuture<Connection> result = new CompletableFuture<>();

  private Upgrade(Channel channel, boolean dialing, Function<PeerId, Connection> connections) {
    this.channel = channel;
    this.dialing = dialing;
    this.connections = connections;
  }

  /** Failing the result closes the channel. */
  static CompletableFuture<Connection> start(
      Channel channel,
      Credentials credentials,
      TlsOffer tls,
      @Nullable PeerId dialed,
      Function<PeerId, Connection> connections) {
    Upgrade upgrade = new Upgrade(channel, dialed != null, connections);
    channel.pipeline().addLast(NAME, upgrade);
    channel.closeFuture().addListener(closed -> upgrade.fail(new IOException("the peer hung up")));
    Futures.when(upgrade.result, connection -> {}, failure -> Sockets.close(channel));
    if (dialed != null) {
      // Noise is all that we propose, so its first message need not wait a round trip for the yes.
      upgrade.negotiate(List.of(NoiseCodec.PROTOCOL), agreed -> {});
      upgrade.add(new NoiseCodec(credentials, dialed, upgrade::onSecured));
      return upgrade.result;
    }
    InetAddress ip = Sockets.remoteIp(channel);
    TlsServer server = tls.serverFor(ip);
    upgrade.negotiate(
        server == null
            ? List.of(NoiseCodec.PROTOCOL)
            : List.of(NoiseCodec.PROTOCOL, TlsServer.PROTOCOL),
        agreed -> {
          if (server != null && agreed.equals(TlsServer.PROTOCOL)) {
            Futures.when(upgrade.result, connection -> {}, failure -> tls.refuseNextTime(ip));
            upgrade.acceptTls(server.newHandler());
          } else {
            upgrade.add(new NoiseCodec(credentials, null, upgrade::onSecured));
          }
        });
    return upgrade.result;
  }

  private void acceptTls(SslHandler handler) {
    handler
        .handshakeFuture()
        .addListener(
            handshake -> {
              try {
                if (handshake.isSuccess()) {
                  onSecured(TlsServer.remoteOf(handler));
                }
              } catch (MalformedException e) {
                fail(e);
              }
            });
    add(handler);
  }

  private void onSecured(Credentials.Remote remote) {
    Runnable multiplex =
        () -> {
          Connection connection = connections.apply(remote.id());
          add(connection);
          result.complete(connection);
        };
    if (remote.muxers().contains(Yamux.PROTOCOL)) {
      multiplex.run();
    } else {
      negotiate(List.of(Yamux.PROTOCOL), agreed -> multiplex.run());
    }
  }

  private void negotiate(List<String> protocols, Consumer<String> onAgreed) {
    add(new NegotiationHandler(protocols, dialing, onAgreed));
  }

  private void add(ChannelHandler layer) {
    if (channel.isOpen()) {
      channel.pipeline().addBefore(NAME, null, layer);
    }
  }

  private void fail(Throwable cause) {
    result.completeExceptionally(cause);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable thrown) {
    Throwable inner = thrown.getCause();
    Throwable cause = thrown instanceof DecoderException && inner != null ? inner : thrown;
    if (!(cause instanceof IOException || cause instanceof MalformedException)) {
      Futures.report(cause);
    }
    fail(cause);
    Sockets.close(channel);
  }
}
