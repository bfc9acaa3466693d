package io.startrail.dag;

import io.startrail.bitswap.Cid;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A block, read as a node of a DAG. Reading one never throws, and does not copy a file's bytes. */
public sealed interface DagNode {
  List<Link> links();

  /**
   * Guesses the codec from the bytes. No block with a link is valid as both dag-pb and dag-cbor.
   */
  static DagNode of(byte[] block) {
    return of(null, block);
  }

  /** Only a CID can say that a block is dag-json, or that it is raw whatever it looks like. */
  static DagNode of(@Nullable Cid cid, byte[] block) {
    if (cid == null) {
      DagNode node = DagPb.read(block);
      return node instanceof Leaf ? Documents.read(Cid.DAG_CBOR, block) : node;
    }
    if (cid.codec() == Cid.DAG_PB) {
      return DagPb.read(block);
    }
    return Documents.isDocument(cid.codec()) ? Documents.read(cid.codec(), block) : new Leaf();
  }

  /**
   * A UnixFS file, or a part of one: its own bytes, and then those below each link. The sizes are
   * the publisher's claims.
   */
  record File(long size, ByteBuffer bytes, List<Link> links, List<Long> partSizes)
      implements DagNode {}

  record Directory(List<Link> links) implements DagNode {}

  /** A node of a HAMT directory. Each link has a slot, and one with no name is a lower shard. */
  record Shard(int fanout, List<Link> links, List<Integer> slots) implements DagNode {}

  record Symlink(String target) implements DagNode {
    @Override
    public List<Link> links() {
      return List.of();
    }
  }

  /**
   * Links outside UnixFS: dag-cbor, dag-json, or dag-pb with other data. The codec is as in a CID.
   */
  record Linked(long codec, List<Link> links) implements DagNode {}

  /** Raw bytes, garbage, or anything else that is not UnixFS and has no link. */
  record Leaf() implements DagNode {
    @Override
    public List<Link> links() {
      return List.of();
    }
  }
}
