package io.startrail.node.transport.yamux;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/** The bytes that a stream has yet to send. The arrays are shared, not copied. */
final class SendQueue {
  private final Queue<Chunk> chunks = new ArrayDeque<>(4);
  private long bytes;

  private record Chunk(ByteBuffer data, CompletableFuture<Void> sent) {}

  CompletableFuture<Void> add(byte[] data) {
    Chunk chunk = new Chunk(ByteBuffer.wrap(data), new CompletableFuture<>());
    chunks.add(chunk);
    bytes += data.length;
    return chunk.sent();
  }

  long bytes() {
    return bytes;
  }

  /** Moves this many bytes to the buffer, and collects the futures of the arrays that are done. */
  void drain(int count, ByteBuf out, List<CompletableFuture<Void>> ended) {
    bytes -= count;
    int left = count;
    for (Chunk chunk = chunks.peek(); chunk != null; chunk = chunks.peek()) {
      ByteBuffer data = chunk.data();
      int part = Math.min(left, data.remaining());
      out.writeBytes(data.array(), data.arrayOffset() + data.position(), part);
      data.position(data.position() + part);
      left -= part;
      if (data.hasRemaining()) {
        return;
      }
      ended.add(chunks.remove().sent());
    }
  }

  void fail(Throwable cause) {
    List<Chunk> lost = List.copyOf(chunks);
    chunks.clear();
    bytes = 0;
    lost.forEach(chunk -> chunk.sent().completeExceptionally(cause));
  }
}
