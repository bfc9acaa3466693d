package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.SeenBlocks;
import io.startrail.cache.upload.api.Owner;
import java.util.Collection;

/** Counts the disk that one owner's blocks take, each once, against its quota. */
final class Quota {
  private final BlockIndex index;
  private final long limit;
  private final SeenBlocks counted;
  private long bytes;

  Quota(BlockIndex index, long limit, long seed) {
    this.index = index;
    this.limit = limit;
    counted = new SeenBlocks(seed);
  }

  void count(Multihash key, int size) {
    if (limit != Owner.NO_QUOTA && counted.add(Cid.v1(Cid.RAW, key))) {
      bytes += index.footprint().ofBlock(size);
    }
  }

  void countHeld(Collection<Multihash> keys) {
    for (Multihash key : keys) {
      HeldBlock held = index.get(key);
      if (held != null) {
        count(key, held.size());
      }
    }
  }

  boolean isExceeded() {
    return bytes > limit;
  }

  void check() {
    if (isExceeded()) {
      throw Refusals.overQuota(limit);
    }
  }
}
