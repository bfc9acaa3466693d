package io.startrail.node.transport.upgrade;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.SslHandler;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Channels;
import io.startrail.node.loop.Loop;
import io.startrail.node.secure.Credentials;
import io.startrail.node.secure.NoiseCodec;
import io.startrail.node.secure.Tls;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.multistream.Negotiation;
import io.startrail.node.transport.yamux.YamuxConnection;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Builds one channel's pipeline, a layer at a time: first Noise or TLS, then yamux. It stays last
 * in the pipeline for as long as the channel lives, and closes the channel on any layer's error.
 */
final class Upgrade extends ChannelInboundHandlerAdapter {
  private static final String NAME = "upgrade";

  private final Loop loop;
  private final Channel channel;
  private final Endpoint remote;
  private final boolean dialing;
  private final CompletableFuture<Connection> result = new CompletableFuture<>();

  private Upgrade(Loop loop, Channel channel, Endpoint remote, boolean dialing) {
    this.loop = loop;
    this.channel = channel;
    this.remote = remote;
    this.dialing = dialing;
  }

  static Upgrade start(Loop loop, Channel channel, Endpoint remote, boolean dialing) {
    Upgrade upgrade = new Upgrade(loop, channel, remote, dialing);
    channel.pipeline().addLast(NAME, upgrade);
    channel.closeFuture().addListener(closed -> upgrade.fail(new IOException("the peer hung up")));
    Futures.when(upgrade.result, connection -> {}, failure -> Channels.close(channel));
    return upgrade;
  }

  /** Completes once yamux is in place. Failing it closes the channel. */
  CompletableFuture<Connection> result() {
    return result;
  }

  /** Agrees with the peer on the protocol, for the callback to add as the next layer. */
  void negotiate(String protocol, Consumer<String> onAgreed) {
    if (dialing) {
      add(new NegotiationHandler(out -> Negotiation.propose(protocol, out), onAgreed));
    } else {
      answer(protocol::equals, onAgreed);
    }
  }

  /** The same for the first of the peer's proposals that is accepted. */
  void answer(Predicate<String> accepts, Consumer<String> onAgreed) {
    add(new NegotiationHandler(out -> Negotiation.answer(accepts, out), onAgreed));
  }

  void secureWithNoise(Credentials credentials, @Nullable PeerId dialed) {
    add(new NoiseCodec(credentials, dialed, this::onSecured));
  }

  /** {@code dialed} is the peer that must be at the other end, or null on the accepting side. */
  void secureWithTls(Tls tls, @Nullable PeerId dialed) {
    if (!channel.isOpen()) {
      // A handler frees its native memory only when it leaves a pipeline.
      return;
    }
    SslHandler handler = tls.newHandler(channel.alloc(), dialing);
    handler
        .handshakeFuture()
        .addListener(
            handshake -> {
              try {
                if (handshake.isSuccess()) {
                  onSecuredByTls(Tls.remoteOf(handler), dialed);
                } else {
                  // The handler closes the channel next, which would look as if the peer had.
                  fail(handshake.cause());
                }
              } catch (MalformedException e) {
                fail(e);
              }
            });
    add(handler);
  }

  private void onSecuredByTls(Credentials.Remote peer, @Nullable PeerId dialed) {
    if (dialed == null || dialed.equals(peer.id())) {
      onSecured(peer);
    } else {
      fail(new WrongPeerException(peer.id()));
    }
  }

  /** A peer that named yamux during the handshake saves the round trip of agreeing on it. */
  private void onSecured(Credentials.Remote peer) {
    if (peer.muxers().contains(YamuxConnection.PROTOCOL)) {
      multiplex(peer.id());
    } else {
      negotiate(YamuxConnection.PROTOCOL, agreed -> multiplex(peer.id()));
    }
  }

  private void multiplex(PeerId peer) {
    YamuxConnection connection = new YamuxConnection(loop, channel, peer, remote, dialing);
    add(connection);
    result.complete(connection);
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
    Channels.close(channel);
  }
}
