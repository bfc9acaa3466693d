package io.startrail.hooks.nabu.bitswap;

import io.startrail.bitswap.Varint;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Netty;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.Guard;
import io.startrail.hooks.weave.HostApi;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Sends the agent's messages on one connection, from that connection's event loop.
 *
 * <p>jvm-libp2p's muxers have no back-pressure. A write succeeds at once and waits in a buffer that
 * the connection's streams share, and whichever stream takes it past 10 MiB is reset. So a message
 * goes in slices, a few at a time. A slice has left when the muxer has released it and the socket
 * is taking bytes. Nothing signals that, so it is polled, less often the longer it takes.
 */
final class Sender {
  private static final int SLICE_BYTES = 256 << 10;
  private static final int LEAVING_BYTES = 3 * SLICE_BYTES;
  private static final long QUEUED_BYTES = 16 << 20;
  private static final int FRAME_OVERHEAD = 256;
  private static final long MIN_POLL = TimeUnit.MILLISECONDS.toNanos(1);
  private static final long MAX_POLL = TimeUnit.MILLISECONDS.toNanos(100);
  private static final long SWEEP = TimeUnit.SECONDS.toNanos(1);

  private static final class Frame {
    final byte[] prefix;
    final byte[] body;
    final CompletableFuture<Void> sent = new CompletableFuture<>();
    int written;
    @Nullable Outlet outlet;

    Frame(byte[] body) {
      this.prefix =
          Varint.write(ByteBuffer.allocate(Varint.size(body.length)), body.length).array();
      this.body = body;
    }
  }

  private record Slice(
      Frame frame, Outlet outlet, Object buffer, Future<?> write, int bytes, boolean last) {}

  private final HostApi api;
  private final Guard guard;
  private final Object channel;
  private final ScheduledExecutorService loop;
  private final Outlets outlets;
  private final AtomicLong queuedBytes = new AtomicLong();
  private final Deque<Frame> waiting = new ArrayDeque<>();
  private final Deque<Slice> leaving = new ArrayDeque<>();
  private int leavingBytes;
  private long movedAt;
  private @Nullable Future<?> alarm;

  Sender(HostApi api, Guard guard, Object connection, Inlets inlets, Object protocol, Quota quota) {
    this.api = api;
    this.guard = guard;
    channel = api.call(Libp2p.NETTY_CHANNEL, connection);
    loop = api.call(Netty.CHANNEL_LOOP, channel);
    outlets = new Outlets(api, connection, inlets, protocol, quota, () -> onLoop(() -> {}));
  }

  CompletableFuture<Void> send(byte[] message) {
    Frame frame = new Frame(message);
    long cost = (long) message.length + FRAME_OVERHEAD;
    Futures.whenDone(
        frame.sent,
        () -> {
          queuedBytes.addAndGet(-cost);
          if (frame.sent.isCancelled()) {
            onLoop(() -> abandon(frame));
          }
        });
    if (queuedBytes.addAndGet(cost) > QUEUED_BYTES) {
      frame.sent.completeExceptionally(new IOException("the peer is too far behind"));
    } else if (!onLoop(() -> waiting.add(frame))) {
      frame.sent.completeExceptionally(new IOException("the node has stopped"));
    }
    return frame.sent;
  }

  private boolean onLoop(Runnable change) {
    try {
      loop.execute(() -> turn(change));
      return true;
    } catch (RejectedExecutionException e) {
      return false;
    }
  }

  private void turn(Runnable change) {
    guard.run(
        "sending to a peer",
        () -> {
          change.run();
          pump();
          setAlarm();
        });
  }

  // Half a message would garble the stream, and what the muxer holds goes only with a reset.
  private void abandon(Frame frame) {
    waiting.remove(frame);
    if (frame.outlet != null) {
      frame.outlet.close();
    }
  }

  private void pump() {
    reap();
    for (Frame frame = waiting.peek(); frame != null; frame = waiting.peek()) {
      try {
        if (frame.sent.isDone()) {
          abandon(frame);
        } else if (leavingBytes >= LEAVING_BYTES || !writeSlice(frame)) {
          return;
        }
      } catch (IOException e) {
        frame.sent.completeExceptionally(e);
      }
      reap();
    }
  }

  /** Returns false if the frame must wait. */
  private boolean writeSlice(Frame frame) throws IOException {
    Outlet outlet = frame.outlet;
    if (outlet == null) {
      int bytes = frame.prefix.length + frame.body.length;
      outlet = outlets.choose(bytes);
      // Streams overtake each other, so the last one empties before the next begins.
      Slice previous = leaving.peekLast();
      if (outlet == null || (previous != null && !previous.outlet.equals(outlet))) {
        return false;
      }
      outlet.book(bytes);
      frame.outlet = outlet;
    }
    int rest = frame.body.length - frame.written;
    // Nabu writes its own replies on a borrowed stream, and they must not land inside ours.
    int bytes = outlet.isBorrowed() ? rest : Math.min(rest, SLICE_BYTES);
    ByteBuffer slice = ByteBuffer.wrap(frame.body, frame.written, bytes);
    ByteBuffer[] parts =
        frame.written == 0
            ? new ByteBuffer[] {ByteBuffer.wrap(frame.prefix), slice}
            : new ByteBuffer[] {slice};
    Object buffer = api.call(Netty.WRAP, parts);
    leaving.add(new Slice(frame, outlet, buffer, outlet.write(buffer), bytes, bytes == rest));
    leavingBytes += bytes;
    frame.written += bytes;
    movedAt = System.nanoTime();
    if (bytes == rest) {
      waiting.remove();
    }
    return true;
  }

  private void reap() {
    for (Slice slice = leaving.peek(); slice != null; slice = leaving.peek()) {
      if (!slice.outlet.isOpen() || hasFailed(slice.write)) {
        slice.outlet.close();
        slice.frame.sent.completeExceptionally(new IOException("the stream has closed"));
      } else if (!hasLeft(slice)) {
        return;
      } else if (slice.last) {
        slice.frame.sent.complete(null);
      }
      slice.outlet.touch();
      leavingBytes -= leaving.remove().bytes;
      movedAt = System.nanoTime();
    }
  }

  private boolean hasFailed(Future<?> write) {
    return write.isDone() && !api.call(Netty.SUCCEEDED, write);
  }

  private boolean hasLeft(Slice slice) {
    return slice.write.isDone()
        && api.call(Netty.REFERENCES, slice.buffer) == 0
        && api.call(Netty.CHANNEL_IS_WRITABLE, channel);
  }

  private void setAlarm() {
    if (alarm != null) {
      alarm.cancel(false);
    }
    long delay = SWEEP;
    if (!leaving.isEmpty()) {
      delay = Math.max(MIN_POLL, Math.min((System.nanoTime() - movedAt) / 4, MAX_POLL));
    } else if (!outlets.sweep()) {
      return;
    }
    try {
      alarm = loop.schedule(() -> turn(() -> {}), delay, TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException e) {
      alarm = null; // The node has stopped.
    }
  }
}
