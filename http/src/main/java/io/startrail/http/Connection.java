package io.startrail.http;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Takes one client's requests in turn, and keeps its deadline. Confined to its event loop. */
@SuppressWarnings("FutureReturnValueIgnored") // A channel that fails to close is closed.
final class Connection extends SimpleChannelInboundHandler<HttpObject> {
  private static final int MOST_PIPELINED = 8;
  private static final long DEADLINE_CHECK_MILLIS = 500;
  private static final Duration LINGER = Duration.ofSeconds(2);

  final SocketChannel channel;
  final Handler handler;
  final Limits limits;

  private final InetAddress peer;
  private final boolean mayBeProxy;
  private final Queue<HttpRequest> waiting = new ArrayDeque<>(1);
  private Clients.@Nullable Client client;
  private @Nullable ResponseWriter writer;
  private boolean takesRequests = true;
  private long deadlineNanos;

  Connection(SocketChannel channel, Handler handler, Limits limits) {
    this.channel = channel;
    this.handler = handler;
    this.limits = limits;
    peer = channel.remoteAddress().getAddress();
    mayBeProxy = peer.equals(channel.localAddress().getAddress());
  }

  void open(Clients clients) {
    try {
      client = clients.admit(peer, mayBeProxy, channel::close);
    } catch (RequestParser.Refusal refusal) {
      // A refused connection is not counted against any limit, so it must close at once.
      refuse(refusal);
      channel.close();
      return;
    }
    setDeadline(limits.clientWait());
    Future<?> checks =
        channel
            .eventLoop()
            .scheduleWithFixedDelay(
                this::checkDeadline,
                DEADLINE_CHECK_MILLIS,
                DEADLINE_CHECK_MILLIS,
                TimeUnit.MILLISECONDS);
    channel
        .closeFuture()
        .addListener(
            closed -> {
              checks.cancel(false);
              release();
            });
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject message) {
    if (takesRequests && message instanceof HttpRequest head) {
      waiting.add(head);
      takesRequests = waiting.size() < MOST_PIPELINED && mayBeFollowed(head);
      answerNext();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException)) {
      handler.onFailure(cause);
    }
    channel.close();
  }

  void setDeadline(Duration time) {
    deadlineNanos = System.nanoTime() + time.toNanos();
  }

  boolean mayKeep(long bytes) {
    return client != null && client.mayKeep(bytes);
  }

  void hold(long bytes) {
    if (client != null) {
      client.hold(bytes);
    }
  }

  void onAnswered(boolean isLast) {
    writer = null;
    if (client != null) {
      client.setIdle(true);
    }
    if (isLast) {
      // Closing with input unread would reset the connection, and lose the response.
      takesRequests = false;
      waiting.clear();
      setDeadline(LINGER);
      channel.shutdownOutput();
    } else {
      setDeadline(limits.clientWait());
      answerNext();
    }
  }

  private static boolean mayBeFollowed(HttpRequest head) {
    return head.decoderResult().isSuccess()
        && HttpUtil.isKeepAlive(head)
        && !head.headers().contains(HttpHeaderNames.TRANSFER_ENCODING)
        && head.headers().get(HttpHeaderNames.CONTENT_LENGTH, "0").equals("0");
  }

  private void answerNext() {
    if (writer != null || client == null || waiting.isEmpty()) {
      return;
    }
    HttpRequest head = waiting.remove();
    client.setIdle(false);
    try {
      Request request = RequestParser.read(head, peer, mayBeProxy);
      boolean isLast = !takesRequests && waiting.isEmpty();
      boolean mayChunk = !head.protocolVersion().equals(HttpVersion.HTTP_1_0);
      writer = new ResponseWriter(this, request.method().equals("HEAD"), mayChunk, isLast);
      writer.start(request);
    } catch (RequestParser.Refusal refusal) {
      refuse(refusal);
    }
  }

  private void refuse(RequestParser.Refusal refusal) {
    writer = new ResponseWriter(this, false, false, true);
    writer.refuse(refusal.status, String.valueOf(refusal.getMessage()));
  }

  private void checkDeadline() {
    if (System.nanoTime() - deadlineNanos < 0) {
      return;
    }
    if (writer == null) {
      channel.close();
    } else {
      writer.refuse(504, "the answer took too long");
    }
  }

  private void release() {
    waiting.clear();
    if (client != null) {
      client.leave();
    }
    if (writer != null) {
      writer.end();
    }
  }
}
