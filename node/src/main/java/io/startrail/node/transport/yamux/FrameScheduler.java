package io.startrail.node.transport.yamux;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.WriteBufferWaterMark;
import io.startrail.node.loop.Channels;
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
 * Decides what a connection sends next, and packs the frames into records.
 *
 * <p>Control frames go first, then streams with little queued, then those with much, in the order
 * in which they were written. Say a want and two blocks are queued on three streams. The want
 * leaves at once, and the first block is sent whole before the second, so that on a slow link the
 * first can be used in half the time. Only two records are handed to the channel at a time, so a
 * want that is queued later waits for those and not for the blocks.
 *
 * <p>Each record costs a system call and a trip through the pipeline. So they grow while the socket
 * takes them at once, and are small again as soon as it does not.
 */
final class FrameScheduler {
  private static final int MIN_RECORD_BYTES = 32 << 10;

  /** A usual block, with what goes before it. */
  private static final int MAX_RECORD_BYTES = 264 << 10;

  private static final int SMALL_BYTES = 256;
  private static final int MAX_CONTROL_FRAMES = 8192;

  private final Loop loop;
  private final Channel channel;
  private final Queue<FrameHeader> controlFrames = new ArrayDeque<>(4);
  private final Set<YamuxStream> ready = new LinkedHashSet<>();
  private int recordBytes = MIN_RECORD_BYTES;
  private int unsentBytes;
  private boolean scheduled;

  FrameScheduler(Loop loop, Channel channel) {
    this.loop = loop;
    this.channel = channel;
    // Or TLS would hand the socket only 64 KiB at a time.
    channel
        .config()
        .setWriteBufferWaterMark(new WriteBufferWaterMark(MAX_RECORD_BYTES, 2 * MAX_RECORD_BYTES));
  }

  /** Queues a frame without data. A peer that lets too many of them pile up is disconnected. */
  void sendControl(FrameHeader header) {
    if (controlFrames.size() < MAX_CONTROL_FRAMES) {
      controlFrames.add(header);
      schedule();
    } else {
      Channels.close(channel);
    }
  }

  /** The stream may have something to send. */
  void wake(YamuxStream stream) {
    ready.add(stream);
    schedule();
  }

  void forget(YamuxStream stream) {
    ready.remove(stream);
  }

  /** The write is deferred, so that all the frames that one event causes share a record. */
  private void schedule() {
    if (!scheduled && unsentBytes < 2 * recordBytes && hasWork()) {
      scheduled = true;
      loop.execute(this::write);
    }
  }

  private boolean hasWork() {
    return (!controlFrames.isEmpty() || !ready.isEmpty()) && channel.isActive();
  }

  private void write() {
    scheduled = false;
    long written = 0;
    while (unsentBytes < 2 * recordBytes && hasWork()) {
      ByteBuf record = channel.alloc().directBuffer(expectedBytes());
      List<CompletableFuture<Void>> sent = new ArrayList<>();
      fill(record, sent);
      int size = record.readableBytes();
      if (size == 0) {
        record.release();
        break;
      }
      unsentBytes += size;
      written += size;
      channel.write(record).addListener(write -> onWritten(size, sent, write.isSuccess()));
    }
    channel.flush();
    if (unsentBytes > 0) {
      recordBytes = MIN_RECORD_BYTES;
    } else if (written > recordBytes) {
      recordBytes = Math.min(2 * recordBytes, MAX_RECORD_BYTES);
    }
  }

  /** The size to allocate for the next record, since growing a buffer would copy it. */
  private int expectedBytes() {
    long bytes = SMALL_BYTES;
    for (YamuxStream stream : ready) {
      bytes += stream.queuedBytes() + 2 * FrameHeader.BYTES;
    }
    return (int) Math.min(bytes, recordBytes);
  }

  private void fill(ByteBuf record, List<CompletableFuture<Void>> sent) {
    while (record.readableBytes() < recordBytes - FrameHeader.BYTES && hasWork()) {
      FrameHeader control = controlFrames.poll();
      if (control != null) {
        control.write(record);
        continue;
      }
      YamuxStream stream = next();
      ready.remove(stream);
      if (stream.hasOutput()) {
        int room = recordBytes - FrameHeader.BYTES - record.readableBytes();
        stream.writeFrame(record, isOpening(stream) ? Math.min(room, SMALL_BYTES) : room, sent);
      }
      if (stream.hasOutput()) {
        ready.add(stream);
      }
    }
  }

  private YamuxStream next() {
    YamuxStream oldest = ready.iterator().next();
    for (YamuxStream stream : ready) {
      if (stream.queuedBytes() <= MIN_RECORD_BYTES || isOpening(stream)) {
        return stream;
      }
      if (stream.lastWriteAt() < oldest.lastWriteAt()) {
        oldest = stream;
      }
    }
    return oldest;
  }

  /**
   * The first bytes name the stream's protocol, and wait for no other stream: Kubo resets one that
   * has named none after ten seconds.
   */
  private static boolean isOpening(YamuxStream stream) {
    return stream.sentBytes() < SMALL_BYTES && stream.queuedBytes() > MIN_RECORD_BYTES;
  }

  private void onWritten(int size, List<CompletableFuture<Void>> sent, boolean success) {
    unsentBytes -= size;
    if (success) {
      sent.forEach(future -> future.complete(null));
      schedule();
    } else {
      Channels.close(channel);
      sent.forEach(future -> future.completeExceptionally(new IOException("the connection broke")));
    }
  }
}
