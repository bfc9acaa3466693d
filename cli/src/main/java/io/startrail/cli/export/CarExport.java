package io.startrail.cli.export;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.store.StoredBlocks;
import io.startrail.cache.text.Messages;
import io.startrail.common.Lru;
import io.startrail.dag.Car;
import io.startrail.dag.DagWalk;
import io.startrail.dag.ImpliedBlocks;
import io.startrail.dag.PathWalk;
import io.startrail.dag.Walk;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** Writes all that lies below a root as a CARv1, depth first and one block at a time. */
public final class CarExport {
  /** About 40 MB. A block that comes again after so many others is written again, as CARs allow. */
  private static final int REMEMBERED = 200_000;

  public record Written(Cid root, long blocks, long bytes) {}

  /** A block that the store lacks. */
  public static final class MissingBlock extends IOException {
    private static final long serialVersionUID = 1;

    MissingBlock(String what) {
      super(what + " is not in the cache");
    }
  }

  private final StoredBlocks store;

  public CarExport(StoredBlocks store) {
    this.store = store;
  }

  /** The CID at the end of a path below a root. */
  public Cid locate(Cid root, List<String> path) throws IOException {
    PathWalk walk = new PathWalk(root, path);
    for (Walk.Step step = walk.next(); step != null; step = walk.next()) {
      visit(walk, read(step));
    }
    if (walk.missing() != null) {
      throw new IOException(root + " has no " + Messages.quote(String.join("/", path)));
    }
    return walk.target();
  }

  /**
   * A CAR has no mark at its end. So after a failure the output is left in the middle of a section,
   * which every reader refuses.
   */
  public Written write(Cid root, OutputStream out) throws IOException {
    DagWalk walk = DagWalk.ofAll(root);
    Set<Cid> seen = Collections.newSetFromMap(new Lru<>(REMEMBERED));
    long blocks = 0;
    long bytes = 0;
    ByteBuffer last = Car.header(root);
    for (Walk.Step step = walk.next(); step != null; step = walk.next()) {
      if (!seen.add(step.block())) {
        walk.skipRepeat();
        continue;
      }
      byte[] data = read(step);
      visit(walk, data);
      if (!step.block().multihash().isIdentity()) {
        ByteBuffer section = Car.section(step.block(), data);
        // A section waits until the next has been read, and takes that one's first byte along.
        bytes += send(last, out) + send(ByteBuffer.wrap(new byte[] {section.get()}), out);
        last = section;
        blocks++;
      }
    }
    return new Written(root, blocks, bytes + send(last, out));
  }

  private static long send(ByteBuffer piece, OutputStream out) throws IOException {
    out.write(piece.array(), piece.arrayOffset() + piece.position(), piece.remaining());
    return piece.remaining();
  }

  private static void visit(Walk walk, byte[] block) throws IOException {
    try {
      walk.visit(block);
    } catch (MalformedException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private byte[] read(Walk.Step step) throws IOException {
    Multihash key = step.block().multihash();
    byte[] data = ImpliedBlocks.bytesOf(key);
    try {
      data = data == null ? store.read(key) : data;
    } catch (FileSystemException e) {
      throw new IOException(
          "%s cannot be read from %s: %s".formatted(describe(step), e.getFile(), Messages.cause(e)),
          e);
    }
    if (data == null) {
      throw new MissingBlock(describe(step));
    }
    return data;
  }

  private static String describe(Walk.Step step) {
    return "the block "
        + step.block()
        + (step.entity().equals(step.block()) ? "" : " of " + step.entity());
  }
}
