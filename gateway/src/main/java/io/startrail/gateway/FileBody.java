package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.dag.FileWalk;
import io.startrail.dag.Walk;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A range of a UnixFS file, a block at a time. */
final class FileBody extends WalkBody {
  private final FileWalk walk;
  private final long length;

  FileBody(BlockLoader loader, Cid root, byte[] rootBlock, long size, ByteRange range) {
    super(loader);
    walk = new FileWalk(root, size, range.from(), range.to());
    length = range.length();
    sendFirst(visit(rootBlock));
  }

  /**
   * Loads the first piece before the headers are sent, so that a missing block can still get an
   * error status. Returns that piece, from which the media type can be guessed.
   */
  CompletableFuture<ByteBuffer> prepare() {
    return next()
        .thenApply(
            piece -> {
              sendFirst(piece);
              return piece == null ? ByteBuffer.allocate(0) : piece;
            });
  }

  @Override
  public long length() {
    return length;
  }

  @Override
  public long heldBytes() {
    return walk.heldBytes();
  }

  @Override
  Walk.@Nullable Step nextStep() {
    return walk.next();
  }

  @Override
  @Nullable ByteBuffer visit(byte[] block) {
    Walk.Step step = Objects.requireNonNull(walk.next());
    ByteBuffer piece = walk.read(block);
    int start = piece.arrayOffset();
    int count = piece.remaining();
    repeatFrom(step, again -> ByteBuffer.wrap(again, start, count));
    return count > 0 ? piece : null;
  }
}
