package io.startrail.gateway;

import io.startrail.http.Body;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A range of one block. It drops the block once that is handed over, and can load it again. */
final class BlockBody implements Body {
  private final ByteRange range;
  private final Supplier<CompletableFuture<byte[]>> readAgain;
  private byte @Nullable [] block;

  BlockBody(byte[] block, ByteRange range, Supplier<CompletableFuture<byte[]>> readAgain) {
    this.block = block;
    this.range = range;
    this.readAgain = readAgain;
  }

  @Override
  public long length() {
    return range.length();
  }

  @Override
  public CompletableFuture<@Nullable ByteBuffer> next() {
    ByteBuffer piece = block == null ? null : inRange(block);
    block = null;
    return CompletableFuture.completedFuture(piece);
  }

  @Override
  public Supplier<CompletableFuture<ByteBuffer>> repeater() {
    return () -> readAgain.get().thenApply(this::inRange);
  }

  private ByteBuffer inRange(byte[] bytes) {
    return ByteBuffer.wrap(bytes, (int) range.from(), (int) range.length());
  }
}
