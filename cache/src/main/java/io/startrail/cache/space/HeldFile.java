package io.startrail.cache.space;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A root, and the held blocks that lie below it. The root itself may have gone. */
final class HeldFile {
  final Cid cid;

  /** Of all its blocks, held or not, as far as links tell. */
  long size;

  long heldBytes;
  int heldBlocks;
  long servedBytes;
  @Nullable Readers readers;

  /** No block of the file counts as colder than this. */
  long stamp = Held.RESTORED;

  long restampedAt = Long.MIN_VALUE / 2;
  long pinnedAt = Long.MIN_VALUE / 2;

  // Blocks that leave are weeded out later, as a removal from the middle takes linear time.
  private final List<Held> blocks = new ArrayList<>(1);

  HeldFile(Cid cid) {
    this.cid = cid;
  }

  Multihash key() {
    return cid.multihash();
  }

  void add(Held held) {
    blocks.add(held);
    heldBytes += held.size();
    heldBlocks++;
  }

  void remove(Held held) {
    heldBytes -= held.size();
    heldBlocks--;
    if (blocks.size() > heldBlocks + heldBlocks / 4 + 1) {
      List<Held> left = blocks();
      blocks.clear();
      blocks.addAll(left);
    }
  }

  List<Held> blocks() {
    return blocks.stream().filter(held -> !held.removed && held.liesIn(this)).distinct().toList();
  }
}
