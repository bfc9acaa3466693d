package io.startrail.hooks.nabu.bitswap;

import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Netty;
import io.startrail.hooks.nabu.net.PeerConnection;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.Guard;
import io.startrail.hooks.weave.HostApi;
import io.startrail.wire.Framing;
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
  private static final int IN_FLIGHT_BYTES = 3 * SLICE_BYTES;
  private static final long MAX_QUEUED_BYTES = 16 << 20;
  private static final int FRAME_OVERHEAD = 256;
  private static final long MIN_POLL = TimeUnit.MILLISECONDS.toNanos(1);
  private static final long MAX_POLL = TimeUnit.MILLISECONDS.toNanos(100);
  private static final long SWEEP = TimeUnit.SECONDS.toNanos(1);

  private static final class Frame {
    final byte[] prefix;
    final byte[] body;
    final CompletableFuture<Void> sent = new CompletableFuture<>();
    int written;
    @Nullable OutboundStream stream;

    Frame(byte[] body) {
      this.prefix = Framing.prefix(body.length);
      this.body = body;
    }
  }

  private record Slice(
      Frame frame,
      OutboundStream stream,
      Object buffer,
      Future<?> write,
      int bytes,
      boolean last) {}

  private final HostApi api;
  private final Guard guard;
  private final Object channel;
  private final ScheduledExecutorService loop;
  private final OutboundStreams streams;
  private final AtomicLong queuedBytes = new AtomicLong();
  private final Deque<Frame> waiting = new ArrayDeque<>();
  private final Deque<Slice> inFlight = new ArrayDeque<>();
  private int inFlightBytes;
  private long movedAt;
  private @Nullable Future<?> nextStep;

  Sender(
      HostApi api,
      Guard guard,
      PeerConnection connection,
      InboundStreams inbound,
      Object protocol,
      StreamQuota quota) {
    this.api = api;
    this.guard = guard;
    channel = api.call(Libp2p.NETTY_CHANNEL, connection.libp2p());
    loop = api.call(Netty.CHANNEL_LOOP, channel);
    streams =
        new OutboundStreams(api, connection, inbound, protocol, quota, () -> onLoop(() -> {}));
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
    if (queuedBytes.addAndGet(cost) > MAX_QUEUED_BYTES) {
      frame.sent.completeExceptionally(new IOException("the peer is too far behind"));
    } else if (!onLoop(() -> waiting.add(frame))) {
      frame.sent.completeExceptionally(new IOException("the node has stopped"));
    }
    return frame.sent;
  }

  private boolean onLoop(Runnable change) {
    try {
      loop.execute(() -> runStep(change));
      return true;
    } catch (RejectedExecutionException e) {
      return false;
    }
  }

  private void runStep(Runnable change) {
    guard.run(
        "sending to a peer",
        () -> {
          change.run();
          writeWaiting();
          scheduleNextStep();
        });
  }

  // Half a message would garble the stream, and only a reset frees what the muxer has buffered.
  private void abandon(Frame frame) {
    waiting.remove(frame);
    if (frame.stream != null) {
      frame.stream.close();
    }
  }

  private void writeWaiting() {
    finishSlices();
    for (Frame frame = waiting.peek(); frame != null; frame = waiting.peek()) {
      try {
        if (frame.sent.isDone()) {
          abandon(frame);
        } else if (inFlightBytes >= IN_FLIGHT_BYTES || !writeSlice(frame)) {
          return;
        }
      } catch (IOException e) {
        frame.sent.completeExceptionally(e);
      }
      finishSlices();
    }
  }

  /** Returns false if the frame must wait. */
  private boolean writeSlice(Frame frame) throws IOException {
    OutboundStream stream = frame.stream;
    if (stream == null) {
      int bytes = frame.prefix.length + frame.body.length;
      stream = streams.choose(bytes);
      // Messages on two streams could overtake each other, so the old stream must drain first.
      Slice previous = inFlight.peekLast();
      if (stream == null || (previous != null && !previous.stream.equals(stream))) {
        return false;
      }
      stream.book(bytes);
      frame.stream = stream;
    }
    int remaining = frame.body.length - frame.written;
    // Nabu writes its own replies on a borrowed stream, and they must not land inside ours.
    int bytes = stream.isBorrowed() ? remaining : Math.min(remaining, SLICE_BYTES);
    ByteBuffer slice = ByteBuffer.wrap(frame.body, frame.written, bytes);
    ByteBuffer[] parts =
        frame.written == 0
            ? new ByteBuffer[] {ByteBuffer.wrap(frame.prefix), slice}
            : new ByteBuffer[] {slice};
    Object buffer = api.call(Netty.WRAP, parts);
    inFlight.add(new Slice(frame, stream, buffer, stream.write(buffer), bytes, bytes == remaining));
    inFlightBytes += bytes;
    frame.written += bytes;
    movedAt = System.nanoTime();
    if (bytes == remaining) {
      waiting.remove();
    }
    return true;
  }

  /** Takes the slices that have left or failed out of flight, in order. */
  private void finishSlices() {
    for (Slice slice = inFlight.peek(); slice != null; slice = inFlight.peek()) {
      if (!slice.stream.isOpen() || hasFailed(slice.write)) {
        slice.stream.close();
        slice.frame.sent.completeExceptionally(new IOException("the stream has closed"));
      } else if (!hasLeft(slice)) {
        return;
      } else if (slice.last) {
        slice.frame.sent.complete(null);
      }
      slice.stream.touch();
      inFlightBytes -= inFlight.remove().bytes;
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

  private void scheduleNextStep() {
    if (nextStep != null) {
      nextStep.cancel(false);
    }
    long delay = SWEEP;
    if (!inFlight.isEmpty()) {
      delay = Math.max(MIN_POLL, Math.min((System.nanoTime() - movedAt) / 4, MAX_POLL));
    } else if (!streams.sweep()) {
      return;
    }
    try {
      nextStep = loop.schedule(() -> runStep(() -> {}), delay, TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException e) {
      nextStep = null; // The node has stopped.
    }
  }
}
