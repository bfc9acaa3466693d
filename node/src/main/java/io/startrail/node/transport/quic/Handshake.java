package io.startrail.node.transport.quic;

import static java.util.Objects.requireNonNull;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicChannelOption;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Channels;
import io.startrail.node.loop.Loop;
import io.startrail.node.secure.TlsIdentity;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;

/**
 * Watches a new QUIC channel until the peer has proved its ID, and then makes a connection of it.
 * If the result fails or is cancelled, the channel is closed.
 */
final class Handshake extends ChannelInboundHandlerAdapter {
  private static final Duration TIMEOUT = Duration.ofSeconds(5);

  private final Loop loop;
  private final @Nullable PeerId dialled;
  private final CompletableFuture<Connection> result = new CompletableFuture<>();
  private final CompletableFuture<Void> channelClosed = new CompletableFuture<>();
  private @Nullable QuicChannel channel;

  /** {@code dialled} is null for a channel that a peer has started. */
  Handshake(Loop loop, @Nullable PeerId dialled) {
    this.loop = loop;
    this.dialled = dialled;
    Loop.Timer timer = loop.after(loop.unhurried(TIMEOUT), () -> fail("no answer"));
    Futures.after(result, timer::cancel);
    Futures.when(result, connection -> {}, failure -> loop.execute(this::closeNow));
  }

  CompletableFuture<Connection> result() {
    return result;
  }

  CompletableFuture<Void> channelClosed() {
    return channelClosed;
  }

  /** Tells the peer, and ends the connection too if there is one. Not from Netty's callbacks. */
  void closeNow() {
    if (channel != null) {
      Channels.close(channel);
    }
    channelClosed.complete(null);
  }

  void fail(String why) {
    result.completeExceptionally(new IOException(why));
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    channel = (QuicChannel) context.channel();
    Bursts bursts = channel.parent().pipeline().get(Bursts.class);
    if (bursts != null) {
      channel.config().setOption(QuicChannelOption.SEGMENTED_DATAGRAM_PACKET_ALLOCATOR, bursts);
    }
    channel.pipeline().addLast(new KeepAlive(loop, channel));
    channel
        .closeFuture()
        .addListener(
            closed -> {
              fail("the peer hung up");
              channelClosed.complete(null);
            });
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    QuicChannel quic = (QuicChannel) context.channel();
    PeerId peer;
    try {
      peer =
          TlsIdentity.peerOf(requireNonNull(quic.sslEngine()).getSession().getPeerCertificates());
    } catch (SSLPeerUnverifiedException | MalformedException e) {
      fail(String.valueOf(e.getMessage()));
      return;
    }
    if (dialled != null && !dialled.equals(peer)) {
      fail("another peer is there, " + peer);
    } else if (!result.isDone() && !loop.isStopped()) {
      InetSocketAddress socket = (InetSocketAddress) requireNonNull(quic.remoteSocketAddress());
      Endpoint remote = Endpoint.direct(Multiaddr.quic(socket.getAddress(), socket.getPort()));
      QuicConnection connection = new QuicConnection(loop, quic, peer, remote, dialled != null);
      context.pipeline().remove(this).addLast(connection);
      result.complete(connection);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    fail("the handshake failed: " + cause.getMessage());
  }
}
