package io.startrail.retrieval;

import io.startrail.retrieval.client.Body;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/** Collects a body of bounded length, and makes a value of it and its media type. */
final class WholeBody<T> implements Body<T> {
  private final int mostBytes;
  private final BiFunction<String, byte[], T> reader;
  private String type = "";
  private byte[] bytes = new byte[0];
  private int size;
  private int expected;

  WholeBody(int mostBytes, BiFunction<String, byte[], T> reader) {
    this.mostBytes = mostBytes;
    this.reader = reader;
  }

  @Override
  public void begin(Head head) throws IOException {
    checkLength(head.length(), mostBytes);
    type = head.type();
    expected = head.length() < 0 ? mostBytes : (int) head.length();
  }

  @Override
  public CompletableFuture<?> take(ByteBuffer piece) throws IOException {
    int count = piece.remaining();
    checkLength((long) size + count, expected);
    if (size + count > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.min(expected, 2 * (size + count)));
    }
    piece.get(bytes, size, count);
    size += count;
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public int bytesNeeded() {
    return expected;
  }

  @Override
  public T end() {
    return reader.apply(type, size == bytes.length ? bytes : Arrays.copyOf(bytes, size));
  }

  static void checkLength(long length, int most) throws IOException {
    if (length > most) {
      throw new IOException("its answer is longer than " + most + " bytes");
    }
  }
}
