package io.startrail.dag;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads a range of a UnixFS file from only the blocks that hold it. Each part is checked against
 * the size that its parent claims, so the bytes are the same whichever range is asked for.
 */
public final class FileWalk implements Walk {
  private record Part(Cid cid, long start, long size) {}

  private final Cid root;
  private final long from;
  private final long to;
  private final Pending<Part> pending;

  /** The range includes {@code from} and excludes {@code to}. */
  public FileWalk(Cid root, long size, long from, long to) {
    this.root = root;
    this.from = from;
    this.to = to;
    this.pending = new Pending<>(new Part(root, 0, size));
  }

  /**
   * The block as a file or a part of one, which a raw block also is. Null if it is anything else.
   */
  public static DagNode.@Nullable File asFile(Cid cid, byte[] block) {
    if (cid.codec() == Cid.RAW) {
      return new DagNode.File(block.length, ByteBuffer.wrap(block), List.of(), List.of());
    }
    return DagNode.of(cid, block) instanceof DagNode.File file ? file : null;
  }

  @Override
  public @Nullable Step next() {
    Part part = pending.peek();
    return part == null ? null : new Step(part.cid(), root);
  }

  @Override
  public void visit(byte[] block) {
    read(block);
  }

  /** Visits a block, and gives the range's bytes in it, often none. They share its array. */
  public ByteBuffer read(byte[] block) {
    Part part = pending.pop();
    DagNode.File file = asFile(part.cid(), block);
    if (file == null || file.links().size() != file.partSizes().size()) {
      throw new MalformedException(part.cid() + " is not a valid part of a file");
    }
    long at = part.start() + file.bytes().remaining();

    List<Part> children = new ArrayList<>();
    for (int i = 0; i < file.links().size(); i++) {
      long size = file.partSizes().get(i);
      if (Math.max(at, from) < Math.min(at + size, to)) {
        children.add(new Part(file.links().get(i).cid(), at, size));
      }
      at += size;
    }
    if (at - part.start() != part.size()) {
      throw new MalformedException(
          part.cid()
              + " has "
              + (at - part.start())
              + " bytes, not the "
              + part.size()
              + " claimed");
    }
    pending.push(children);
    return inRange(file.bytes(), part.start());
  }

  @Override
  public boolean skipRepeat() {
    Part part = pending.peek();
    boolean isLeaf = part != null && part.cid().codec() == Cid.RAW;
    if (isLeaf) {
      pending.pop();
    }
    return isLeaf;
  }

  @Override
  public long heldBytes() {
    return pending.heldBytes();
  }

  private ByteBuffer inRange(ByteBuffer own, long start) {
    int first = (int) Math.min(own.remaining(), Math.max(0, from - start));
    int end = (int) Math.min(own.remaining(), Math.max(first, to - start));
    return own.slice(first, end - first);
  }
}
