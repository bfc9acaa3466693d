package io.startrail.dag;

import io.startrail.bitswap.Cid;
import org.jspecify.annotations.Nullable;

/** Names the blocks that it needs one at a time, parents first. The caller gets them. */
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

  /** Moves past a block that was visited before, unless something new may lie below it. */
  default boolean skipRepeat() {
    return false;
  }

  /** Roughly the memory that the steps ahead take. */
  default long heldBytes() {
    return 0;
  }
}
