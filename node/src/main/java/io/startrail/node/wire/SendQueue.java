package io.startrail.node.wire;

import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/** The bytes that a stream has yet to send. It releases each buffer that is sent or lost. */
public final class SendQueue {
  private final Queue<Chunk> chunks = new ArrayDeque<>(4);
  private long bytes;

  private record Chunk(ByteBuf data, CompletableFuture<Void> sent) {}

  public CompletableFuture<Void> add(ByteBuf data) {
    Chunk chunk = new Chunk(data, new CompletableFuture<>());
    chunks.add(chunk);
    bytes += data.readableBytes();
    return chunk.sent();
  }

  public boolean isEmpty() {
    return chunks.isEmpty();
  }

  public long bytes() {
    return bytes;
  }

  /** Moves this many bytes to the buffer, and collects the futures of the writes that are done. */
  public void drain(int count, ByteBuf out, List<CompletableFuture<Void>> ended) {
    bytes -= count;
    int left = count;
    for (Chunk chunk = chunks.peek(); chunk != null; chunk = chunks.peek()) {
      ByteBuf data = chunk.data();
      int part = Math.min(left, data.readableBytes());
      out.writeBytes(data, part);
      left -= part;
      if (data.isReadable()) {
        return;
      }
      data.release();
      ended.add(chunks.remove().sent());
    }
  }

  public void fail(Throwable cause) {
    List<Chunk> lost = List.copyOf(chunks);
    chunks.clear();
    bytes = 0;
    lost.forEach(chunk -> chunk.data().release());
    lost.forEach(chunk -> chunk.sent().completeExceptionally(cause));
  }
}
