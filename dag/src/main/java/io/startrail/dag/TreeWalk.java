package io.startrail.dag;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a UnixFS tree as an archive holds it: each entry with its path, and then its bytes. */
public final class TreeWalk implements Walk {
  private static final int LONGEST_PATH = 4096;

  /** A file, a directory, the top shard of one, or a symlink. */
  public record Entry(String path, DagNode node) {}

  /**
   * What one block adds.
   *
   * @param entry the entry that begins here, if one does
   * @param bytes of the latest file, often none. They share the block's array
   */
  public record Piece(@Nullable Entry entry, ByteBuffer bytes) {}

  /** A link that is still to be followed. One with no name leads to a lower shard of the parent. */
  private record Child(Step step, String parent, String name) {
    long heldBytes() {
      return 2L * name.length();
    }
  }

  private final Pending<Child> pending;
  private @Nullable FileWalk file;
  private long nameBytes;

  /** Every path begins with the name. */
  public TreeWalk(Cid root, String name) {
    Child top = new Child(new Step(root, root), "", name);
    pending = new Pending<>(top);
    nameBytes = top.heldBytes();
  }

  @Override
  public @Nullable Step next() {
    if (file != null) {
      return file.next();
    }
    Child child = pending.peek();
    return child == null ? null : child.step();
  }

  @Override
  public void visit(byte[] block) {
    read(block);
  }

  public Piece read(byte[] block) {
    if (file != null) {
      return new Piece(null, readPart(file, block));
    }
    Child child = pending.pop();
    nameBytes -= child.heldBytes();
    Cid cid = child.step().block();
    DagNode node = cid.codec() == Cid.RAW ? FileWalk.asFile(cid, block) : DagNode.of(cid, block);
    String path = below(child.parent(), child.name());
    if (child.name().isEmpty() && node instanceof DagNode.Shard) {
      queueEntries(node, child.step(), path);
      return new Piece(null, ByteBuffer.allocate(0));
    } else if (child.name().isEmpty()) {
      throw new MalformedException(cid + " is not a shard of its directory");
    } else if (node instanceof DagNode.File whole) {
      FileWalk parts = new FileWalk(cid, whole.size(), 0, whole.size());
      return new Piece(new Entry(path, whole), readPart(parts, block));
    } else if (node instanceof DagNode.Directory || node instanceof DagNode.Shard) {
      queueEntries(node, child.step(), path);
    } else if (!(node instanceof DagNode.Symlink)) {
      throw new MalformedException(cid + " is not UnixFS");
    }
    return new Piece(new Entry(path, node), ByteBuffer.allocate(0));
  }

  /** Whether the latest file has blocks that are still to come. */
  public boolean isInFile() {
    return file != null;
  }

  @Override
  public long heldBytes() {
    return pending.heldBytes() + nameBytes + (file == null ? 0 : file.heldBytes());
  }

  private ByteBuffer readPart(FileWalk parts, byte[] block) {
    ByteBuffer bytes = parts.read(block);
    file = parts.next() == null ? null : parts;
    return bytes;
  }

  private void queueEntries(DagNode directory, Step from, String path) {
    List<Child> children = new ArrayList<>();
    for (Link link : directory.links()) {
      boolean isLowerShard = link.name().isEmpty();
      if (isLowerShard && directory instanceof DagNode.Directory) {
        throw new MalformedException(from.block() + " has an entry with no name");
      }
      // Now, and not at the entry's turn, so that a bad name at the top is known before any output.
      below(path, link.name());
      Step step = new Step(link.cid(), isLowerShard ? from.entity() : link.cid());
      children.add(new Child(step, path, link.name()));
    }
    pending.push(children);
    nameBytes += children.stream().mapToLong(Child::heldBytes).sum();
  }

  /** A publisher may put slashes and dots in a name, but no path leaves the top directory. */
  private static String below(String parent, String name) {
    if (parent.isEmpty() || name.isEmpty()) {
      return parent + name;
    } else if (parent.length() + name.length() >= LONGEST_PATH) {
      throw new MalformedException("a path is over " + LONGEST_PATH + " characters");
    } else if (name.indexOf('\0') >= 0) {
      throw new MalformedException("a name has a zero byte");
    }
    String path = parent;
    // Windows takes a backslash for a slash.
    for (String segment : name.split("[/\\\\]", -1)) {
      if (segment.equals("..") && path.indexOf('/') < 0) {
        throw new MalformedException("an entry's name leads out of the top directory");
      } else if (segment.equals("..")) {
        path = path.substring(0, path.lastIndexOf('/'));
      } else if (!segment.isEmpty() && !segment.equals(".")) {
        path = path + "/" + segment;
      }
    }
    return path;
  }
}
