package io.startrail.http;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes one client's requests in order, each when its turn comes, and keeps its deadline. Confined
 * to its event loop.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A channel that fails to close is closed.
final class Connection extends SimpleChannelInboundHandler<ByteBuf> {
  private static final long DEADLINE_CHECK_MILLIS = 500;
  private static final Duration LINGER = Duration.ofSeconds(2);

  /** Some clients, such as Java's, read no response until they have sent all of their body. */
  private static final Duration LINGER_WHILE_SENDING = Duration.ofSeconds(30);

  private static final RequestBody NOT_TAKEN =
      () -> {
        throw new IllegalStateException("the handler's takesBody is false for this request");
      };

  final SocketChannel channel;
  final Handler handler;
  final ReadSize readSize = new ReadSize();

  private final Limits limits;
  private final Clients clients;
  private final AtomicReference<@Nullable Consumer<Served>> observer;
  private final InetAddress peer;
  private final boolean isLocal;
  private final UnreadInput input = new UnreadInput();
  private Clients.@Nullable Client client;
  private Turns.@Nullable Ticket largeHead;
  private Turns.@Nullable Ticket turn;
  private @Nullable ResponseWriter writer;
  private @Nullable BodyReader body;
  private @Nullable Receipt receipt;
  private Duration clientWait;
  private Duration handlerWait;
  private boolean isWaiting;
  private boolean takesRequests = true;
  private long deadlineNanos;

  Connection(
      SocketChannel channel,
      Handler handler,
      Limits limits,
      Clients clients,
      AtomicReference<@Nullable Consumer<Served>> observer) {
    this.observer = observer;
    this.channel = channel;
    this.handler = handler;
    this.limits = limits;
    this.clients = clients;
    clientWait = limits.clientWait();
    handlerWait = limits.handlerWait();
    channel.config().setRecvByteBufAllocator(readSize);
    peer = channel.remoteAddress().getAddress();
    isLocal = peer.equals(channel.localAddress().getAddress());
  }

  void open() {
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
    try {
      client = clients.admit(peer, isProxy(), reason -> execute(() -> evict(reason)));
    } catch (Overloaded overloaded) {
      refuse(overloaded.reason);
      // No other limit counts a refused connection.
      if (clients.lingering.tryAcquire()) {
        channel.closeFuture().addListener(closed -> clients.lingering.release());
      } else {
        channel.close();
      }
    }
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
    if (takesRequests) {
      input.add(bytes);
      advance();
    } else if (body != null) {
      body.add(bytes);
      adjustReading();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException)) {
      handler.onFailure(cause);
    }
    channel.close();
  }

  void execute(Runnable task) {
    try {
      channel.eventLoop().execute(task);
    } catch (RejectedExecutionException ignored) {
      // The server has stopped, and has closed this connection.
    }
  }

  void setDeadline(Duration time) {
    deadlineNanos = System.nanoTime() + time.toNanos();
  }

  void setWaits(Duration forClient, Duration forHandler) {
    clientWait = forClient;
    handlerWait = forHandler;
  }

  Duration clientWait() {
    return clientWait;
  }

  Duration handlerWait() {
    return handlerWait;
  }

  /** What is not read stays with the kernel, and in the end with the client. */
  void adjustReading() {
    channel
        .config()
        .setAutoRead(
            body != null
                ? body.wantsInput()
                : !takesRequests || input.isSmall() || (awaitsRequest() && largeHead != null));
  }

  void dropBody() {
    if (body != null) {
      body.abandon();
      readSize.enlarge();
      adjustReading();
    }
  }

  boolean mayKeep(long bytes) {
    return client != null && client.mayKeep(bytes);
  }

  void hold(long bytes) {
    if (client != null) {
      client.hold(bytes);
    }
  }

  /** For the response under way. Null if nobody observes the server. */
  @Nullable Receipt receipt() {
    return receipt;
  }

  void onAnswered(boolean isLast) {
    handReceipt();
    writer = null;
    giveBackTurns();
    become(isLast ? Clients.State.DONE : Clients.State.IDLE);
    if (isLast) {
      // Closing with input unread would reset the connection, and lose the response.
      takesRequests = false;
      setDeadline(body == null || body.isWhole() ? LINGER : LINGER_WHILE_SENDING);
      channel.shutdownOutput();
    } else {
      setWaits(limits.clientWait(), limits.handlerWait());
      setDeadline(limits.clientWait());
    }
    advance();
  }

  private boolean isProxy() {
    return isLocal || clients.capacity().trustedProxies().test(peer);
  }

  private boolean awaitsRequest() {
    return takesRequests && writer == null && !isWaiting;
  }

  private void advance() {
    try {
      if (awaitsRequest()) {
        takeRequest();
      }
    } catch (RequestParser.Refusal refusal) {
      refuse(refusal.status, String.valueOf(refusal.getMessage()));
    } catch (Overloaded overloaded) {
      refuse(overloaded.reason);
    }
    adjustReading();
  }

  private void takeRequest() throws RequestParser.Refusal, Overloaded {
    boolean isProxy = isProxy();
    HttpRequest head = input.peek(channel.pipeline().lastContext());
    if (head == null) {
      if (!input.isSmall() && largeHead == null) {
        largeHead = ask(clients.largeHeads, peer, isProxy);
      }
      return;
    }
    Request request = RequestParser.read(head, peer, isProxy, clients.capacity().trustedProxies());
    beginReceipt(request, head.protocolVersion().text());
    if (turn == null) {
      turn = ask(clients.requests, request.client(), isProxy && request.client().equals(peer));
    }
    if (!isWaiting) {
      answer(head, request);
    }
  }

  private Turns.Ticket ask(Turns turns, InetAddress address, boolean isProxy) throws Overloaded {
    Turns.Ticket ticket = turns.ask(address, isProxy, () -> execute(this::onTurn));
    if (ticket == null) {
      throw new Overloaded(Overload.ADDRESS_LIMIT);
    } else if (!ticket.isImmediate) {
      isWaiting = true;
      become(Clients.State.WAITING);
      setDeadline(clients.capacity().turnWait());
    }
    return ticket;
  }

  private void onTurn() {
    if (isWaiting) {
      isWaiting = false;
      setDeadline(limits.clientWait());
      advance();
    }
  }

  private void answer(HttpRequest head, Request request) {
    if (largeHead != null) {
      largeHead.giveBack();
      largeHead = null;
    }
    become(Clients.State.BEING_ANSWERED);
    // A body ends its connection, so no mistake in its framing can pass for another request.
    boolean hasBody = hasBody(head);
    takesRequests = !hasBody && HttpUtil.isKeepAlive(head);
    if (hasBody && handler.takesBody(request)) {
      body = new BodyReader(this, head, input.takeAll());
    } else {
      input.dropHead();
    }
    boolean mayChunk = !head.protocolVersion().equals(HttpVersion.HTTP_1_0);
    writer = new ResponseWriter(this, request.method().equals("HEAD"), mayChunk, !takesRequests);
    writer.start(request, body != null ? body : hasBody ? NOT_TAKEN : RequestBody.NONE);
  }

  private static boolean hasBody(HttpRequest head) {
    return head.headers().contains(HttpHeaderNames.TRANSFER_ENCODING)
        || HttpUtil.getContentLength(head, 0L) > 0;
  }

  private void become(Clients.State state) {
    if (client != null) {
      client.become(state);
    }
  }

  /** Closing an idle connection refuses no request, so it is not counted. */
  private void evict(Overload reason) {
    if (isWaiting) {
      refuse(reason);
    } else if (writer != null && channel.isOpen()) {
      handler.onOverload(reason);
    }
    channel.close();
  }

  private void refuse(Overload reason) {
    handler.onOverload(reason);
    refuse(reason.status, reason.message);
  }

  private void refuse(int status, String message) {
    takesRequests = false;
    isWaiting = false;
    input.clear();
    giveBackTurns();
    if (receipt == null) {
      beginReceipt(null, "");
    }
    writer = new ResponseWriter(this, false, false, true);
    writer.refuse(status, message);
  }

  private void beginReceipt(@Nullable Request request, String protocol) {
    Consumer<Served> onServed = observer.get();
    InetAddress asker = request == null ? peer : request.client();
    receipt = onServed == null ? null : new Receipt(onServed, asker, request, protocol);
  }

  private void handReceipt() {
    Receipt ended = receipt;
    receipt = null;
    try {
      if (ended != null) {
        ended.hand();
      }
    } catch (RuntimeException e) {
      handler.onFailure(e);
    }
  }

  private void checkDeadline() {
    if (body != null && body.isAwaited()) {
      body.checkWait(clientWait.toNanos());
      return;
    }
    if (System.nanoTime() - deadlineNanos < 0) {
      return;
    }
    if (isWaiting) {
      refuse(Overload.WAIT_LIMIT);
    } else if (writer == null) {
      channel.close();
    } else {
      writer.refuse(504, "the answer took too long");
    }
  }

  private void giveBackTurns() {
    if (largeHead != null) {
      largeHead.giveBack();
    }
    if (turn != null) {
      turn.giveBack();
    }
    largeHead = null;
    turn = null;
  }

  private void release() {
    takesRequests = false;
    isWaiting = false;
    giveBackTurns();
    if (client != null) {
      client.leave();
    }
    if (writer != null) {
      writer.end();
    }
    if (body != null) {
      body.abandon();
    }
    handReceipt();
  }
}
