package io.startrail.node.transport.quic;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicStreamChannel;
import io.netty.handler.codec.quic.QuicStreamLimitChangedEvent;
import io.netty.handler.codec.quic.QuicStreamType;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Channels;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.api.Stream;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A QUIC connection whose peer has proved its ID, as the last handler of its channel. */
final class QuicConnection extends SimpleChannelInboundHandler<QuicStreamChannel>
    implements Connection {
  private final Loop loop;
  private final QuicChannel channel;
  private final PeerId peer;
  private final Endpoint remote;
  private final boolean dialed;
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private final SendOrder order = new SendOrder();
  private final Set<QuicStream> streams = new HashSet<>();

  /** Our streams that the peer has yet to allow, oldest first. They queue what is written. */
  private final Set<QuicStream> unopened = new LinkedHashSet<>();

  private Consumer<Stream> acceptor = stream -> stream.reset("nobody accepts streams");

  QuicConnection(Loop loop, QuicChannel channel, PeerId peer, Endpoint remote, boolean dialed) {
    this.loop = loop;
    this.channel = channel;
    this.peer = peer;
    this.remote = remote;
    this.dialed = dialed;
    channel.closeFuture().addListener(done -> end());
  }

  @Override
  public PeerId peer() {
    return peer;
  }

  @Override
  public Endpoint remote() {
    return remote;
  }

  @Override
  public boolean wasDialed() {
    return dialed;
  }

  @Override
  public void acceptStreams(Consumer<Stream> acceptor) {
    this.acceptor = acceptor;
  }

  @Override
  public Stream openStream() throws IOException {
    if (closed.isDone()) {
      throw hasClosed();
    }
    QuicStream stream = newStream();
    unopened.add(stream);
    loop.execute(this::openAllowed);
    return stream;
  }

  private QuicStream newStream() {
    QuicStream stream = new QuicStream(loop, order, this::forget);
    streams.add(stream);
    return stream;
  }

  private void forget(QuicStream stream) {
    streams.remove(stream);
    unopened.remove(stream);
  }

  private void openAllowed() {
    while (!unopened.isEmpty() && channel.peerAllowedStreams(QuicStreamType.BIDIRECTIONAL) > 0) {
      QuicStream stream = unopened.iterator().next();
      unopened.remove(stream);
      channel
          .createStream(QuicStreamType.BIDIRECTIONAL, stream)
          .addListener(
              created -> {
                if (!created.isSuccess()) {
                  stream.abort(new IOException("cannot open a stream", created.cause()));
                }
              });
    }
  }

  @Override
  public void close() {
    end();
    loop.execute(() -> Channels.close(channel));
  }

  private void end() {
    if (closed.complete(null) && !streams.isEmpty()) {
      IOException cause = hasClosed();
      List.copyOf(streams).forEach(stream -> stream.abort(cause));
    }
  }

  @Override
  public CompletableFuture<Void> closed() {
    return closed;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, QuicStreamChannel opened) {
    if (!closed.isDone() && !loop.isStopped()) {
      QuicStream stream = newStream();
      acceptor.accept(stream);
      opened.pipeline().addLast(stream);
      // Netty starts to read the stream when it reaches the end of the pipeline.
      context.fireChannelRead(opened);
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof QuicStreamLimitChangedEvent && !unopened.isEmpty()) {
      loop.execute(this::openAllowed);
    }
  }

  /** Netty closes the channel itself for the errors of QUIC that call for it. */
  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof RuntimeException || cause instanceof Error) {
      Futures.report(cause);
      close();
    }
  }

  private IOException hasClosed() {
    return new IOException("the connection to " + peer + " has closed");
  }
}
