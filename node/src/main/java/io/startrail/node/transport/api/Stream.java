package io.startrail.node.transport.api;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.concurrent.CompletableFuture;

/**
 * Raw bytes in both directions, in order. Each side closes its own direction, and a reset ends
 * both.
 */
public interface Stream {
  /** Hears what happens on one stream. */
  interface Listener {
    /** The buffer is lent for the call. Bytes that are left unread in it are dropped. */
    void onData(ByteBuf data);

    /** Bytes were queued or have left, or the peer has made room for more. */
    default void onProgress() {}

    /** Both directions have closed, or the stream was reset. Nothing is heard after this. */
    default void onFinished() {}
  }

  /** Called once, by whoever opens or accepts the stream, before the event loop goes on. */
  void setListener(Listener listener);

  /**
   * Queues the buffer without copying it, and completes when its last byte has left the node. The
   * stream releases the buffer, also if the write fails. The queue has no limit of its own: the
   * caller bounds it, by this future or by {@link #queuedBytes}.
   */
  CompletableFuture<Void> write(ByteBuf bytes);

  /** The same for an array, which must not change until the write has ended. */
  default CompletableFuture<Void> write(byte[] bytes) {
    return write(Unpooled.wrappedBuffer(bytes));
  }

  /** Closes this side's direction once the queue has drained. The peer's bytes still arrive. */
  void close();

  /** Ends both directions now, and fails the queued writes with this reason. */
  void reset(String why);

  /** Completes when the peer has closed its direction, and fails on a reset before that. */
  CompletableFuture<Void> ended();

  /** False after {@link #close} or a reset. */
  boolean isWritable();

  long queuedBytes();

  long sentBytes();
}
