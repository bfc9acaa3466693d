package io.startrail.cache.index;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A file or a directory, and the held blocks that lie below its root. The root may have gone. */
public final class HeldFile {
  final Cid cid;

  /** The bytes of all its blocks, held or not, as far as links tell. */
  long size;

  long heldBytes;
  int heldBlocks;
  long servedBytes;
  @Nullable DistinctReaders bitswapReaders;
  @Nullable DistinctReaders httpReaders;

  /** The stamp for the file's last use, which counts as a use of each of its blocks. */
  long stamp = HeldBlock.RESTORED;

  long restampedAt = Long.MIN_VALUE / 2;

  private long pinnedAt = Long.MIN_VALUE / 2;

  // Blocks that leave are dropped in batches, as a removal from the middle takes linear time.
  private final List<HeldBlock> blocks = new ArrayList<>(1);

  HeldFile(Cid cid) {
    this.cid = cid;
  }

  public Multihash key() {
    return cid.multihash();
  }

  /** Takes time in proportion to the size of the file. */
  public List<HeldBlock> blocks() {
    return blocks.stream().filter(held -> !held.removed && held.liesIn(this)).distinct().toList();
  }

  /** When demand last pinned all of its blocks. That is kept here to save a map. */
  public long pinnedAt() {
    return pinnedAt;
  }

  public void pinnedAt(long now) {
    pinnedAt = now;
  }

  void add(HeldBlock held) {
    blocks.add(held);
    heldBytes += held.size();
    heldBlocks++;
  }

  void remove(HeldBlock held) {
    heldBytes -= held.size();
    heldBlocks--;
    if (blocks.size() > heldBlocks + heldBlocks / 4 + 1) {
      List<HeldBlock> left = blocks();
      blocks.clear();
      blocks.addAll(left);
    }
  }
}
