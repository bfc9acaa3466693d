package io.startrail.dag;

import io.startrail.bitswap.Cid;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lists a block's links, in the order of its bytes. A block that does not parse to its end has
 * none.
 */
public final class Links {
  /**
   * The most links in one block. Real ones take 40 bytes or more, so the largest block has fewer.
   */
  static final int MOST = 65_536;

  private Links() {}

  /** Whether the CID's codec, such as raw, rules links out, so that the block need not be read. */
  public static boolean areImpossibleIn(@Nullable Cid cid) {
    return cid != null && cid.codec() != Cid.DAG_PB && !Documents.isDocument(cid.codec());
  }

  public static List<Link> of(byte[] block) {
    return DagNode.of(block).links();
  }

  public static List<Link> of(@Nullable Cid cid, byte[] block) {
    return DagNode.of(cid, block).links();
  }
}
