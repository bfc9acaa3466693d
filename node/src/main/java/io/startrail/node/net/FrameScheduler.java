package io.startrail.node.net;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.startrail.node.loop.Loop;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Decides what a connection sends next: signals first, then short messages, then the long ones in
 * the order in which they were queued, so that on a thin link the first block does not wait for the
 * last. Little is handed to the socket at a time, so a short message waits for a few records and
 * not for queued blocks.
 */
final class FrameScheduler {
  /** Two whole records of TLS. */
  private static final int RECORD_BYTES = 32 << 10;

  private static final int SMALL_BYTES = 256;
  private static final int MAX_UNSENT_BYTES = 2 * RECORD_BYTES;
  private static final int MAX_SIGNALS = 8192;

  private final Loop loop;
  private final Channel channel;
  private final Queue<Yamux> signals = new ArrayDeque<>(4);
  private final Set<Stream> turns = new LinkedHashSet<>();
  private int unsentBytes;
  private boolean scheduled;

  FrameScheduler(Loop loop, Channel channel) {
    this.loop = loop;
    this.channel = channel;
  }

  void signal(Yamux header) {
    if (signals.size() < MAX_SIGNALS) {
      signals.add(header);
      schedule();
    } else {
      Sockets.close(channel);
    }
  }

  void wake(Stream stream) {
    turns.add(stream);
    schedule();
  }

  void forget(Stream stream) {
    turns.remove(stream);
  }

  // Deferred, so that all that one event causes goes out in one record.
  private void schedule() {
    if (!scheduled && unsentBytes < MAX_UNSENT_BYTES && hasWork()) {
      scheduled = true;
      loop.execute(this::write);
    }
  }

  private boolean hasWork() {
    return (!signals.isEmpty() || !turns.isEmpty()) && channel.isActive();
  }

  private void write() {
    scheduled = false;
    while (unsentBytes < MAX_UNSENT_BYTES && hasWork()) {
      ByteBuf record = channel.alloc().heapBuffer(expectedBytes());
      List<CompletableFuture<Void>> sent = new ArrayList<>();
      fill(record, sent);
      int size = record.readableBytes();
      if (size == 0) {
        record.release();
        break;
      }
      unsentBytes += size;
      channel.write(record).addListener(write -> onWritten(size, sent, write.isSuccess()));
    }
    channel.flush();
  }

  /** Growing a buffer would copy it. */
  private int expectedBytes() {
    return turns.stream().allMatch(stream -> stream.queuedBytes() < SMALL_BYTES)
        ? SMALL_BYTES
        : RECORD_BYTES;
  }

  private void fill(ByteBuf record, List<CompletableFuture<Void>> sent) {
    while (record.readableBytes() < RECORD_BYTES - Yamux.HEADER_BYTES && hasWork()) {
      Yamux signal = signals.poll();
      if (signal != null) {
        signal.write(record);
        continue;
      }
      Stream stream = next();
      turns.remove(stream);
      if (stream.hasOutput()) {
        int room = RECORD_BYTES - Yamux.HEADER_BYTES - record.readableBytes();
        stream.writeFrame(record, isOpening(stream) ? Math.min(room, SMALL_BYTES) : room, sent);
      }
      if (stream.hasOutput()) {
        turns.add(stream);
      }
    }
  }

  private Stream next() {
    Stream oldest = turns.iterator().next();
    for (Stream stream : turns) {
      if (stream.queuedBytes() <= RECORD_BYTES || isOpening(stream)) {
        return stream;
      }
      if (stream.queuedAt < oldest.queuedAt) {
        oldest = stream;
      }
    }
    return oldest;
  }

  /**
   * The first bytes name the stream's protocol, and wait for no other stream: Kubo resets one that
   * has named none after ten seconds.
   */
  private static boolean isOpening(Stream stream) {
    return stream.sentBytes() < SMALL_BYTES && stream.queuedBytes() > RECORD_BYTES;
  }

  private void onWritten(int size, List<CompletableFuture<Void>> sent, boolean success) {
    unsentBytes -= size;
    if (success) {
      sent.forEach(future -> future.complete(null));
      schedule();
    } else {
      Sockets.close(channel);
      sent.forEach(future -> future.completeExceptionally(new IOException("the connection broke")));
    }
  }
}
