package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.dag.TreeWalk;
import io.startrail.dag.Walk;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A UnixFS file or directory as a TAR archive, a block at a time. */
final class TarBody extends WalkBody {
  private final TreeWalk walk;
  private long fileBytes;

  TarBody(BlockLoader loader, Cid root, String name, byte[] rootBlock) {
    super(loader);
    walk = new TreeWalk(root, name);
    sendFirst(visit(rootBlock));
  }

  @Override
  public long length() {
    return UNKNOWN_LENGTH;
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
    TreeWalk.Piece piece = walk.read(block);
    byte[] header = piece.entry() == null ? new byte[0] : TarHeader.of(piece.entry());
    int start = piece.bytes().arrayOffset();
    int count = piece.bytes().remaining();
    fileBytes += count;
    int zeros =
        (walk.isInFile() ? 0 : TarHeader.paddingAfter(fileBytes))
            + (walk.next() == null ? TarHeader.END_OF_ARCHIVE_BYTES : 0);
    if (!walk.isInFile()) {
      fileBytes = 0;
    }
    Function<byte[], ByteBuffer> toPiece =
        bytes ->
            ByteBuffer.allocate(header.length + count + zeros)
                .put(header)
                .put(bytes, start, count)
                .rewind();
    repeatFrom(step, toPiece);
    return header.length + count + zeros == 0 ? null : toPiece.apply(block);
  }
}
