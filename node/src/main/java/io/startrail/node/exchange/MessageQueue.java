package io.startrail.node.exchange;

import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Swarm;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Sends Bitswap messages to one peer, one at a time and in order. It opens a stream when it needs
 * one, and replaces a stream that has closed or has carried as much as the peer takes.
 */
final class MessageQueue {
  /** Helia drops a stream after ten silent seconds, and a frame that crosses that is lost. */
  private static final Duration MAX_IDLE = Duration.ofSeconds(5);

  private static final Duration MAX_STALL = Duration.ofSeconds(60);

  /** Nabu takes 2 MiB over a stream's whole life. This leaves 1 KiB of that for length prefixes. */
  private static final int NABU_STREAM_BYTES = (2 << 20) - 1024;

  private static final int MAX_FRAMES = 4096;

  private final Loop loop;
  private final Swarm swarm;
  private final PeerId peer;
  private final Protocol.Receiver receiver;
  private final Queue<Entry> waiting = new ArrayDeque<>(2);
  private long bytes;
  private @Nullable Entry sending;
  private @Nullable MessageStream stream;
  private long progress;
  private long progressAt;

  private static final class Entry {
    final Frame frame;
    final CompletableFuture<Void> sent = new CompletableFuture<>();

    Entry(Frame frame) {
      this.frame = frame;
    }
  }

  MessageQueue(Loop loop, Swarm swarm, PeerId peer, Protocol.Receiver receiver) {
    this.loop = loop;
    this.swarm = swarm;
    this.peer = peer;
    this.receiver = receiver;
  }

  /** The size of the messages that have yet to leave. */
  long bytes() {
    return bytes;
  }

  /** Cancelling drops the frame, and resets the stream if part of it may have left. */
  CompletableFuture<Void> send(Frame frame) {
    if (waiting.size() >= MAX_FRAMES) {
      return frame.refuse("too much is queued for " + peer);
    }
    Entry entry = new Entry(frame);
    bytes += frame.length();
    waiting.add(entry);
    Futures.after(entry.sent, () -> release(entry));
    sendNext();
    return entry.sent;
  }

  private void release(Entry entry) {
    bytes -= entry.frame.length();
    if (entry != sending) {
      waiting.remove(entry);
      entry.frame.bytes().release();
      return;
    }
    sending = null;
    progressAt = loop.now();
    if (entry.sent.isCancelled() && stream != null) {
      stream.reset("the send was cancelled");
    }
    sendNext();
  }

  private void sendNext() {
    if (sending != null || waiting.isEmpty()) {
      return;
    }
    try {
      MessageStream open = streamFor(waiting.element().frame.length());
      Entry entry = waiting.remove();
      if (entry.frame.contents().blocks()) {
        open.noteBlocks();
      }
      sending = entry;
      progressAt = loop.now();
      Futures.forward(open.send(entry.frame.bytes()), entry.sent);
    } catch (IOException disconnected) {
      List.copyOf(waiting).forEach(entry -> entry.sent.completeExceptionally(disconnected));
    }
  }

  private MessageStream streamFor(int frameBytes) throws IOException {
    if (stream != null) {
      boolean spent = stream.sentBytes() + frameBytes > NABU_STREAM_BYTES && mayBeNabu();
      if (stream.isWritable() && !stream.ended().isDone() && !spent) {
        return stream;
      }
      leave(stream);
    }
    stream = swarm.open(peer, Bitswap.PROTOCOL, receiver);
    return stream;
  }

  private void leave(MessageStream used) {
    if (mayBeNabu()) {
      used.retire();
    } else {
      used.close();
    }
  }

  private boolean mayBeNabu() {
    return swarm.infoOf(peer).mayBeNabu();
  }

  /** Closes an idle stream and resets a stalled one. Returns whether the queue can be dropped. */
  boolean sweep() {
    if (stream == null) {
      return true;
    }
    if (sending == null) {
      boolean idle = loop.elapsed(progressAt, loop.unhurried(MAX_IDLE));
      if (idle) {
        leave(stream);
        stream = null;
      }
      return idle;
    }
    if (stream.sentBytes() != progress) {
      progress = stream.sentBytes();
      progressAt = loop.now();
    } else if (loop.elapsed(progressAt, loop.unhurried(MAX_STALL))) {
      stream.reset("the peer has stopped reading");
    }
    return false;
  }
}
