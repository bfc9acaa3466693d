package io.startrail.retrieval.client;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.ssl.SslHandler;
import io.startrail.addresses.Scope;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One socket to a server. It passes what comes to the exchange that is using it. */
final class Connection extends ChannelInitializer<Channel> {
  private static final int MAX_LINE_BYTES = 1024;
  private static final int MAX_HEADERS_BYTES = 32 << 10;

  /** TLS sends session tickets unasked. Anything much larger is a fault. */
  private static final int MAX_IDLE_BYTES = 16 << 10;

  /** The URL without a path, which is equal for all requests that may share the connection. */
  final ScopedUrl server;

  /** That of the address which is connected to. */
  final Scope scope;

  private final @Nullable SslHandler tls;
  private @Nullable Channel channel;
  private @Nullable Exchange<?> exchange;
  private @Nullable Future<?> idleTimer;
  private int requests;
  private long idleBytes;

  Connection(ScopedUrl server, Scope scope, @Nullable SslHandler tls) {
    this.server = server;
    this.scope = scope;
    this.tls = tls;
  }

  Channel channel() {
    return requireNonNull(channel);
  }

  /** How many have been sent on it. */
  int requests() {
    return requests;
  }

  void send(HttpRequest request, Exchange<?> user) {
    exchange = user;
    requests++;
    stopIdleTimer();
    channel()
        .writeAndFlush(request)
        .addListener(
            sent -> {
              if (!sent.isSuccess()) {
                user.onBroken(describe(sent.cause()));
              }
            });
  }

  /** The exchange is over, and hears no more. */
  void detach() {
    exchange = null;
    idleBytes = 0;
    channel().config().setAutoRead(true);
  }

  void closeUnlessUsedWithin(Duration idle) {
    stopIdleTimer();
    idleTimer = channel().eventLoop().schedule(this::close, idle.toNanos(), TimeUnit.NANOSECONDS);
  }

  void close() {
    stopIdleTimer();
    // From the head of the pipeline, or TLS would wait for a server that does not read.
    if (channel().isOpen()) {
      var unused = channel().pipeline().firstContext().close();
    }
  }

  @Override
  protected void initChannel(Channel opened) {
    channel = opened;
    opened.pipeline().addLast(new WireCounter());
    if (tls != null) {
      opened.pipeline().addLast(tls);
    }
    opened
        .pipeline()
        .addLast(new HttpClientCodec(MAX_LINE_BYTES, MAX_HEADERS_BYTES, Dialer.READ_BYTES))
        .addLast(new Receiver());
  }

  private void stopIdleTimer() {
    if (idleTimer != null) {
      idleTimer.cancel(false);
    }
  }

  private static IOException describe(Throwable failure) {
    boolean inTls = failure instanceof SSLException || failure.getCause() instanceof SSLException;
    return new IOException(
        (inTls ? "TLS failed: " : "the connection failed: ") + Dialer.cause(failure));
  }

  /** Counts bytes before they are decoded, as framing and headers can be endless too. */
  private final class WireCounter extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      int bytes = ((ByteBuf) message).readableBytes();
      if (exchange != null) {
        exchange.onWireBytes(bytes);
      } else {
        idleBytes += bytes;
      }
      context.fireChannelRead(message);
      if (idleBytes > MAX_IDLE_BYTES) {
        close();
      }
    }
  }

  private final class Receiver extends SimpleChannelInboundHandler<HttpObject> {
    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
      if (exchange == null) {
        close();
      } else {
        exchange.onPart(part);
      }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      if (exchange != null) {
        exchange.onBroken(new IOException("it hung up"));
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
      if (exchange != null) {
        exchange.onBroken(describe(failure));
      }
      close();
    }
  }
}
