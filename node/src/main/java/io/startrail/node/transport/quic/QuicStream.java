package io.startrail.node.transport.quic;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.quic.QuicStreamChannel;
import io.startrail.common.Futures;
import io.startrail.node.loop.Channels;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.api.Stream;
import io.startrail.node.wire.SendQueue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One QUIC stream, as the handler of its channel. It hands quiche one piece at a time, which quiche
 * takes as fast as the congestion window opens, so what a slow peer has yet to read stays in the
 * queue where it is counted.
 */
final class QuicStream extends SimpleChannelInboundHandler<ByteBuf> implements Stream {
  private static final int PIECE_BYTES = 128 << 10;
  private static final int SHORT_QUEUE_BYTES = 32 << 10;

  /** Enough to name the protocol. Kubo resets a stream that has named none after ten seconds. */
  private static final int OPENING_BYTES = 256;

  private final Loop loop;
  private final SendOrder order;
  private final Consumer<QuicStream> onFinished;
  private final SendQueue queue = new SendQueue();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private Listener listener = data -> {};
  private @Nullable QuicStreamChannel channel;
  private long sentBytes;
  private int pieceBytes;
  private boolean sending;
  private boolean closing;
  private boolean outputEnded;
  private boolean finished;

  QuicStream(Loop loop, SendOrder order, Consumer<QuicStream> onFinished) {
    this.loop = loop;
    this.order = order;
    this.onFinished = onFinished;
  }

  @Override
  public void setListener(Listener listener) {
    this.listener = listener;
  }

  @Override
  public CompletableFuture<Void> write(ByteBuf bytes) {
    if (!isWritable()) {
      bytes.release();
      return CompletableFuture.failedFuture(new IOException("the stream is closed"));
    }
    CompletableFuture<Void> sent = queue.add(bytes);
    listener.onProgress();
    sendSoon();
    return sent;
  }

  @Override
  public void close() {
    if (isWritable()) {
      closing = true;
      listener.onProgress();
      sendSoon();
    }
  }

  @Override
  public void reset(String why) {
    if (!finished) {
      abort(new IOException(why));
    }
  }

  @Override
  public CompletableFuture<Void> ended() {
    return ended;
  }

  @Override
  public boolean isWritable() {
    return !closing && !finished;
  }

  @Override
  public long queuedBytes() {
    return queue.bytes() + pieceBytes;
  }

  @Override
  public long sentBytes() {
    return sentBytes;
  }

  /** The write is deferred, so that all that one event writes shares a packet. */
  private void sendSoon() {
    QuicStreamChannel to = channel;
    if (!sending && to != null) {
      sending = true;
      loop.execute(() -> send(to));
    }
  }

  private void send(QuicStreamChannel to) {
    while (!queue.isEmpty() && !finished) {
      boolean isLong = queue.bytes() > SHORT_QUEUE_BYTES;
      boolean isOpening = isLong && sentBytes == 0;
      order.place(to, isLong && !isOpening);
      pieceBytes = (int) Math.min(queue.bytes(), isOpening ? OPENING_BYTES : PIECE_BYTES);
      ByteBuf piece = to.alloc().directBuffer(pieceBytes);
      List<CompletableFuture<Void>> whole = new ArrayList<>();
      queue.drain(pieceBytes, piece, whole);
      ChannelFuture taken = to.writeAndFlush(piece);
      if (!taken.isDone()) {
        taken.addListener(
            done -> {
              onTaken(done.isSuccess(), whole);
              if (isOpening) {
                // It went ahead of older streams, which are next in line for the open window.
                loop.execute(() -> send(to));
              } else {
                send(to);
              }
            });
        return;
      }
      onTaken(taken.isSuccess(), whole);
    }
    sending = false;
    if (closing && !outputEnded && !finished) {
      sending = true;
      to.shutdownOutput().addListener(sentOrRefused -> endOutput());
    }
  }

  private void onTaken(boolean success, List<CompletableFuture<Void>> whole) {
    sentBytes += success ? pieceBytes : 0;
    pieceBytes = 0;
    if (success) {
      if (!finished) {
        listener.onProgress();
      }
      whole.forEach(write -> write.complete(null));
    } else {
      // Kubo's close asks us to stop sending, while its own last bytes may still be on their way.
      IOException cause = new IOException("the peer stopped reading the stream");
      closing = true;
      queue.fail(cause);
      whole.forEach(write -> write.completeExceptionally(cause));
      endOutput();
    }
  }

  private void endOutput() {
    outputEnded = true;
    finishIfBothEnded();
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    channel = (QuicStreamChannel) context.channel();
    channel.config().setAllowHalfClosure(true);
    if (finished) {
      resetChannel(channel);
    } else if (closing || !queue.isEmpty()) {
      sendSoon();
    }
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf data) {
    if (!finished && !loop.isStopped()) {
      listener.onData(data);
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent && !loop.isStopped()) {
      ended.complete(null);
      finishIfBothEnded();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof RuntimeException || cause instanceof Error) {
      Futures.report(cause);
    }
    reset("the peer reset the stream");
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    reset("the stream has closed");
  }

  void abort(Throwable cause) {
    if (!finished && channel != null) {
      resetChannel(channel);
    }
    finish();
    queue.fail(cause);
    ended.completeExceptionally(cause);
  }

  private void resetChannel(QuicStreamChannel stream) {
    loop.execute(() -> StreamReset.send(stream));
  }

  private void finishIfBothEnded() {
    QuicStreamChannel stream = channel;
    if (outputEnded && ended.isDone() && !finished && stream != null) {
      finish();
      // Netty has closed it by then, unless the peer stopped reading before we had finished.
      loop.execute(() -> Channels.close(stream));
    }
  }

  private void finish() {
    if (!finished) {
      finished = true;
      if (channel != null) {
        order.remove(channel);
      }
      onFinished.accept(this);
      listener.onFinished();
    }
  }
}
