package io.startrail.dag;

import io.startrail.bitswap.Cid;
import org.jspecify.annotations.Nullable;

/**
 * A traversal of a DAG that does no I/O. It names the block that it needs next, parents first, and
 * the caller fetches that block and hands it to {@link #visit}.
 */
public interface Walk {
  /** A block, and the root of the file, directory or document that it is a part of. */
  record Step(Cid block, Cid entity) {}

  /** Null once the walk is over. */
  @Nullable Step next();

  /**
   * Takes the verified bytes of {@link #next}, and moves on.
   *
   * @throws io.startrail.bitswap.MalformedException if the DAG breaks its format or a limit
   */
  void visit(byte[] block);

  /**
   * Moves past the next block without its bytes, for a caller that has seen it before. Returns
   * false if the walk needs it all the same, because other blocks below it may be wanted this time.
   */
  default boolean skipRepeat() {
    return false;
  }

  /** Roughly the memory that the steps ahead take. */
  default long heldBytes() {
    return 0;
  }
}
