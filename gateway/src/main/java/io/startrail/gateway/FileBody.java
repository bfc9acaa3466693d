package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.dag.FileWalk;
import io.startrail.dag.Walk;
import io.startrail.http.Body;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A range of a UnixFS file, a block at a time. */
final class FileBody implements Body {
  private final Reader reader;
  private final FileWalk walk;
  private final long length;
  private @Nullable ByteBuffer first;
  private @Nullable Supplier<CompletableFuture<ByteBuffer>> repeater;

  FileBody(Reader reader, Cid root, byte[] rootBlock, long size, ByteRange range) {
    this.reader = reader;
    walk = new FileWalk(root, size, range.from(), range.to());
    length = range.length();
    first = visit(rootBlock);
  }

  /** Reads the first bytes ahead, while a failure can still choose the response's status. */
  CompletableFuture<ByteBuffer> prepare() {
    return next()
        .thenApply(
            piece -> {
              first = piece;
              return piece == null ? ByteBuffer.allocate(0) : piece;
            });
  }

  @Override
  public long length() {
    return length;
  }

  @Override
  public CompletableFuture<@Nullable ByteBuffer> next() {
    ByteBuffer ready = first;
    first = null;
    return ready == null
        ? reader.until(walk::next, this::heldBytes, this::visit)
        : CompletableFuture.completedFuture(ready);
  }

  @Override
  public @Nullable Supplier<CompletableFuture<ByteBuffer>> repeater() {
    return repeater;
  }

  @Override
  public long heldBytes() {
    return walk.heldBytes();
  }

  private @Nullable ByteBuffer visit(byte[] block) {
    Walk.Step step = Objects.requireNonNull(walk.next());
    ByteBuffer piece = walk.read(block);
    int start = piece.arrayOffset();
    int count = piece.remaining();
    repeater = () -> reader.get(step).thenApply(again -> ByteBuffer.wrap(again, start, count));
    return count > 0 ? piece : null;
  }
}
