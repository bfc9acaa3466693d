package io.startrail.http;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpHeadersFactory;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gets one response from the handler, and writes it at the client's pace. */
@SuppressWarnings("FutureReturnValueIgnored") // Each write's failure shows in the last one's.
final class ResponseWriter implements Exchange {
  /**
   * The most for one write, since the JDK copies all that it is given to native memory at every
   * attempt.
   */
  private static final int SLICE_BYTES = 128 << 10;

  private static final int COPY_BYTES = 32 << 10;

  /** Names are a handler's constants. Values may hold a stranger's text, and are still checked. */
  private static final HttpHeadersFactory HEADERS =
      DefaultHttpHeadersFactory.headersFactory().withNameValidation(false);

  private final Connection connection;
  private final Channel channel;
  private final boolean isHead;
  private final boolean mayChunk;

  private boolean isLast;
  private Runnable onEnd = () -> {};
  private @Nullable CompletableFuture<?> awaited;
  private RequestBody requestBody = RequestBody.NONE;
  private Body body = Body.EMPTY;

  /** Held back until the first piece has come, so that they share a packet. */
  private @Nullable HttpResponse head;

  private boolean isTunnel;
  private boolean hasWritten;
  private boolean isRefusal;
  private long bytesTaken;

  ResponseWriter(Connection connection, boolean isHead, boolean mayChunk, boolean isLast) {
    this.connection = connection;
    this.channel = connection.channel;
    this.isHead = isHead;
    this.mayChunk = mayChunk;
    this.isLast = isLast;
  }

  void start(Request request, RequestBody itsBody) {
    requestBody = itsBody;
    isTunnel = request.method().equals("CONNECT");
    guarded(() -> await(connection.handler.handle(request, this), this::send));
  }

  /** Sends an error in place of the response, or cuts the connection if that has begun. */
  void refuse(int status, String message) {
    end();
    if (hasWritten || isRefusal) {
      channel.close();
    } else {
      isRefusal = true;
      guarded(() -> send(connection.handler.error(status, message)));
    }
  }

  void end() {
    CompletableFuture<?> abandoned = awaited;
    Runnable action = onEnd;
    awaited = null;
    onEnd = () -> {};
    action.run();
    if (abandoned != null) {
      abandoned.cancel(false);
    }
  }

  @Override
  public void onEnd(Runnable action) {
    onEnd = action;
  }

  @Override
  public void hold(long bytes) {
    connection.hold(bytes);
  }

  @Override
  public RequestBody body() {
    return requestBody;
  }

  @Override
  public void setWaits(Duration clientWait, Duration handlerWait) {
    connection.setWaits(clientWait, handlerWait);
  }

  @Override
  public void execute(Runnable task) {
    connection.execute(task);
  }

  private <T extends @Nullable Object> void await(CompletableFuture<T> future, Consumer<T> then) {
    if (future.isDone()) {
      then.accept(future.join());
      return;
    }
    awaited = future;
    connection.setDeadline(connection.handlerWait());
    future.whenComplete(
        (value, failure) ->
            execute(
                () -> {
                  if (future == awaited) {
                    awaited = null;
                    guarded(() -> then.accept(future.join()));
                  }
                }));
  }

  private void guarded(Runnable step) {
    try {
      step.run();
    } catch (RuntimeException | Error e) {
      if ((e instanceof CompletionException ? e.getCause() : e) instanceof HttpError error) {
        refuse(error.status(), error.reason());
      } else {
        connection.handler.onFailure(e);
        refuse(500, "the server failed");
      }
    }
  }

  private void send(Response response) {
    connection.dropBody();
    head =
        new DefaultHttpResponse(
            HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(response.status()), HEADERS);
    HttpHeaders headers = head.headers();
    response.headers().forEach(headers::add);
    headers.add(HttpHeaderNames.DATE, DateHeader.now());
    int status = response.status();
    boolean mayHaveBody = status != 204 && status != 304 && !(isTunnel && status == 200);
    body = mayHaveBody && !isHead ? response.body() : Body.EMPTY;
    bytesTaken = 0;
    if (mayHaveBody && response.body().length() != Body.UNKNOWN_LENGTH) {
      headers.add(HttpHeaderNames.CONTENT_LENGTH, Long.toString(response.body().length()));
    } else if (body.length() == Body.UNKNOWN_LENGTH && mayChunk) {
      headers.add(HttpHeaderNames.TRANSFER_ENCODING, HttpHeaderValues.CHUNKED);
    } else if (body.length() == Body.UNKNOWN_LENGTH) {
      isLast = true;
      resetOnClose(true);
    }
    if (isLast) {
      headers.add(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
    } else if (!mayChunk) {
      headers.add(HttpHeaderNames.CONNECTION, HttpHeaderValues.KEEP_ALIVE);
    }
    pull();
  }

  private void pull() {
    if (body.length() == 0) {
      write(Unpooled.EMPTY_BUFFER, true);
    } else {
      await(body.next(), this::take);
    }
  }

  private void take(@Nullable ByteBuffer piece) {
    long length = body.length();
    bytesTaken += piece == null ? 0 : piece.remaining();
    if (length != Body.UNKNOWN_LENGTH && (piece == null || bytesTaken > length)) {
      throw new IllegalStateException("a body of " + length + " bytes gave " + bytesTaken);
    }
    if (piece == null) {
      write(Unpooled.EMPTY_BUFFER, true);
    } else {
      begin(piece, 0, bytesTaken == length);
    }
  }

  /**
   * Starts or resumes a piece. It is kept in memory if there is room, or if the body cannot make it
   * again.
   */
  private void begin(ByteBuffer piece, int sent, boolean endsBody) {
    ByteBuf rest = Unpooled.wrappedBuffer(piece).skipBytes(sent);
    // A slice keeps its whole array.
    long kept = body.heldBytes() + (rest.hasArray() ? rest.array().length : 0);
    Supplier<CompletableFuture<ByteBuffer>> repeater = body.repeater();
    if (repeater == null || connection.mayKeep(kept)) {
      connection.hold(kept);
      write(rest, endsBody);
    } else {
      connection.hold(body.heldBytes());
      writeWithoutKeeping(rest, endsBody, repeater);
    }
  }

  private void write(ByteBuf piece, boolean endsBody) {
    ByteBuf slice = piece.readRetainedSlice(Math.min(SLICE_BYTES, piece.readableBytes()));
    if (piece.isReadable()) {
      after(flush(slice, false), () -> write(piece, endsBody));
    } else {
      afterPiece(flush(slice, endsBody), endsBody);
    }
  }

  /**
   * Writes small copies of the piece until the socket is full, and then drops the piece. When the
   * client has caught up, the body makes the piece again and writing resumes at the same offset.
   */
  private void writeWithoutKeeping(
      ByteBuf piece, boolean endsBody, Supplier<CompletableFuture<ByteBuffer>> repeater) {
    ChannelFuture written;
    do {
      byte[] copy = new byte[Math.min(COPY_BYTES, piece.readableBytes())];
      piece.readBytes(copy);
      written = flush(Unpooled.wrappedBuffer(copy), endsBody && !piece.isReadable());
    } while (piece.isReadable() && written.isSuccess());
    int sent = piece.readerIndex();
    if (piece.isReadable()) {
      after(written, () -> await(repeater.get(), again -> begin(again, sent, endsBody)));
    } else {
      afterPiece(written, endsBody);
    }
  }

  private ChannelFuture flush(ByteBuf bytes, boolean isFinal) {
    hasWritten = true;
    connection.setDeadline(connection.clientWait());
    Receipt receipt = connection.receipt();
    if (head != null) {
      if (receipt != null) {
        receipt.onHead(head.status().code());
      }
      channel.write(head);
      head = null;
    }
    ChannelPromise written = channel.newPromise();
    if (receipt != null) {
      receipt.onWrite(written, bytes.readableBytes());
    }
    return channel
        .writeAndFlush(
            isFinal ? new DefaultLastHttpContent(bytes) : new DefaultHttpContent(bytes), written)
        .addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
  }

  private void afterPiece(ChannelFuture written, boolean endsBody) {
    after(written, endsBody ? this::finish : this::pull);
  }

  /**
   * Runs the step after the write, as a new task, so that a fast client does not starve the others.
   */
  private void after(ChannelFuture written, Runnable step) {
    written.addListener(
        done ->
            execute(
                () -> {
                  if (done.isSuccess() && channel.isOpen()) {
                    guarded(step);
                  }
                }));
  }

  /** Where a close ends the body, only a reset tells a proxy that it must not keep a part. */
  private void resetOnClose(boolean resets) {
    if (channel.isOpen()) {
      connection.channel.config().setSoLinger(resets ? 0 : -1);
    }
  }

  private void finish() {
    if (isLast) {
      resetOnClose(false);
    }
    end();
    connection.onAnswered(isLast);
  }
}
