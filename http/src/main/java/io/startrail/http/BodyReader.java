package io.startrail.http;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Reads one request's body at the handler's pace. Confined to its event loop, but for next. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write shows as a closed connection.
final class BodyReader implements RequestBody {
  /** A client has one wait for each so many bytes, so that a trickle does not keep it here. */
  private static final int BYTES_PER_WAIT = 128 << 10;

  private final Connection connection;
  private final ChannelHandlerContext context;
  private final RequestDecoder decoder = new RequestDecoder();
  private final ByteBuf input;

  private boolean owesContinue;
  private boolean isWhole;
  private @Nullable HttpError failure;
  private @Nullable CompletableFuture<@Nullable ByteBuffer> asked;
  private long askedNanos;
  private long waitedNanos;
  private long bytesThisWait;

  /** The bytes begin with the head. */
  BodyReader(Connection connection, HttpRequest head, byte[] received) {
    this.connection = connection;
    context = connection.channel.pipeline().lastContext();
    input = Unpooled.buffer(received.length).writeBytes(received);
    owesContinue = HttpUtil.is100ContinueExpected(head);
    String coding = String.join(",", head.headers().getAll(HttpHeaderNames.TRANSFER_ENCODING));
    if (coding.isEmpty() || coding.equalsIgnoreCase("chunked")) {
      decode(); // From the head, the decoder learns how the body is framed.
    } else {
      fail(new HttpError(501, "of the transfer codings, only chunked is supported"));
    }
  }

  @Override
  public CompletableFuture<@Nullable ByteBuffer> next() {
    CompletableFuture<@Nullable ByteBuffer> piece = new CompletableFuture<>();
    // As a new task, so that a fast client does not starve the others.
    connection.execute(() -> ask(piece));
    return piece;
  }

  void add(ByteBuf bytes) {
    if (isOpen()) {
      input.discardReadBytes().writeBytes(bytes);
      deliver();
    }
  }

  /** After the end it reads on, since that is how it learns that the client has left. */
  boolean wantsInput() {
    return !isOpen() || asked != null || input.readableBytes() < connection.readSize.bytes();
  }

  boolean isWhole() {
    return isWhole;
  }

  boolean isAwaited() {
    return asked != null;
  }

  void checkWait(long mostNanos) {
    if (waitedNanos + System.nanoTime() - askedNanos >= mostNanos) {
      fail(new HttpError(408, "the request's body came too slowly"));
    }
  }

  /** What comes from now on is dropped. */
  void abandon() {
    if (isOpen()) {
      fail(new HttpError(400, "the request ended before its body did"));
    }
  }

  private boolean isOpen() {
    return !isWhole && failure == null;
  }

  private void ask(CompletableFuture<@Nullable ByteBuffer> piece) {
    if (asked != null) {
      piece.completeExceptionally(new IllegalStateException("the last piece has yet to come"));
    } else if (failure != null) {
      piece.completeExceptionally(failure);
    } else if (isWhole) {
      piece.complete(null);
    } else {
      if (owesContinue) {
        owesContinue = false;
        connection.channel.writeAndFlush(
            new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
      }
      asked = piece;
      askedNanos = System.nanoTime();
      connection.readSize.enlarge();
      deliver();
      connection.adjustReading();
    }
  }

  private void deliver() {
    if (asked == null) {
      return;
    }
    ByteBuffer piece = decodeAll();
    CompletableFuture<@Nullable ByteBuffer> waiting = asked;
    if (waiting == null || !(piece.hasRemaining() || isWhole)) {
      return;
    }
    waitedNanos += System.nanoTime() - askedNanos;
    bytesThisWait += piece.remaining();
    if (bytesThisWait >= BYTES_PER_WAIT) {
      bytesThisWait = 0;
      waitedNanos = 0;
    }
    endWait();
    waiting.complete(piece.hasRemaining() ? piece : null);
  }

  private ByteBuffer decodeAll() {
    ByteBuffer piece = ByteBuffer.allocate(input.readableBytes());
    int unread = -1;
    while (isOpen() && input.isReadable() && input.readableBytes() != unread) {
      unread = input.readableBytes();
      HttpContent content = decode();
      if (content != null) {
        piece.put(content.content().nioBuffer());
        isWhole = content instanceof LastHttpContent;
        content.release();
      }
    }
    return piece.flip();
  }

  private @Nullable HttpContent decode() {
    try {
      if (!(decoder.read(context, input) instanceof HttpContent content)) {
        return null;
      } else if (content.decoderResult().isSuccess()) {
        return content;
      }
    } catch (Exception ignored) {
      // Netty reports most faults in its result and a few like this. They mean the same.
    }
    fail(new HttpError(400, "the chunks of the request's body are malformed"));
    return null;
  }

  private void fail(HttpError reason) {
    failure = reason;
    CompletableFuture<?> waiting = asked;
    if (waiting != null) {
      endWait();
      waiting.completeExceptionally(reason);
    }
  }

  private void endWait() {
    asked = null;
    connection.setDeadline(connection.handlerWait());
  }
}
