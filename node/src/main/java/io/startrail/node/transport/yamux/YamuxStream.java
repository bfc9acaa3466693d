package io.startrail.node.transport.yamux;

import static io.startrail.node.transport.yamux.FrameHeader.DATA;
import static io.startrail.node.transport.yamux.FrameHeader.FIN;
import static io.startrail.node.transport.yamux.FrameHeader.RST;
import static io.startrail.node.transport.yamux.FrameHeader.WINDOW_UPDATE;

import io.netty.buffer.ByteBuf;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.api.Stream;
import io.startrail.node.wire.SendQueue;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** One yamux stream: the bytes that it has yet to send, its two windows, and how it ends. */
final class YamuxStream implements Stream {
  /** What either side may send on a new stream, by the yamux specification. */
  static final int INITIAL_WINDOW = 256 << 10;

  /** Input is consumed as it comes, so a wide window costs no memory, and it fills a long link. */
  static final int RECEIVE_WINDOW = 4 << 20;

  private static final long MAX_SEND_WINDOW = 1L << 32;

  private final int id;
  private final Loop loop;
  private final FrameScheduler scheduler;
  private final Runnable onFinished;
  private final SendQueue queue = new SendQueue();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private Listener listener = data -> {};
  private long sendWindow = INITIAL_WINDOW;
  private long sentBytes;
  private long lastWriteAt;
  private int readSinceGrant;
  private boolean closing;
  private boolean finSent;
  private boolean finished;

  YamuxStream(int id, Loop loop, FrameScheduler scheduler, Runnable onFinished) {
    this.id = id;
    this.loop = loop;
    this.scheduler = scheduler;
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
    lastWriteAt = loop.now();
    CompletableFuture<Void> sent = queue.add(bytes);
    wake();
    return sent;
  }

  @Override
  public void close() {
    if (isWritable()) {
      closing = true;
      wake();
    }
  }

  @Override
  public void reset(String why) {
    if (!finished) {
      scheduler.sendControl(new FrameHeader(WINDOW_UPDATE, RST, id, 0));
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
    return queue.bytes();
  }

  @Override
  public long sentBytes() {
    return sentBytes;
  }

  long lastWriteAt() {
    return lastWriteAt;
  }

  private void wake() {
    listener.onProgress();
    scheduler.wake(this);
  }

  void onData(ByteBuf data) {
    readSinceGrant += data.readableBytes();
    if (!ended.isDone()) {
      listener.onData(data);
    }
    if (readSinceGrant >= RECEIVE_WINDOW / 4 && !finished) {
      scheduler.sendControl(new FrameHeader(WINDOW_UPDATE, 0, id, readSinceGrant));
      readSinceGrant = 0;
    }
  }

  void onWindowUpdate(long increment) {
    sendWindow = Math.min(sendWindow + increment, MAX_SEND_WINDOW);
    wake();
  }

  void onFin() {
    ended.complete(null);
    finishIfBothEnded();
  }

  /** Ends the stream without telling the peer. */
  void abort(Throwable cause) {
    finish();
    queue.fail(cause);
    ended.completeExceptionally(cause);
  }

  /** Whether a frame could go now: data that the window allows, or the FIN after the last data. */
  boolean hasOutput() {
    return !finished && (queue.bytes() > 0 ? sendWindow > 0 : closing && !finSent);
  }

  /**
   * Writes one frame with at most {@code maxBytes} of data. Only while {@link #hasOutput}.
   *
   * @param sent collects the futures of the writes whose last byte is in this frame
   */
  void writeFrame(ByteBuf out, int maxBytes, List<CompletableFuture<Void>> sent) {
    int count = (int) Math.min(Math.min(queue.bytes(), sendWindow), maxBytes);
    if (count > 0) {
      new FrameHeader(DATA, 0, id, count).write(out);
      queue.drain(count, out, sent);
      sendWindow -= count;
      sentBytes += count;
      listener.onProgress();
    } else {
      new FrameHeader(WINDOW_UPDATE, FIN, id, 0).write(out);
      finSent = true;
      finishIfBothEnded();
    }
  }

  private void finishIfBothEnded() {
    if (finSent && ended.isDone()) {
      finish();
    }
  }

  private void finish() {
    if (!finished) {
      finished = true;
      scheduler.forget(this);
      onFinished.run();
      listener.onFinished();
    }
  }
}
