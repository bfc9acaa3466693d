package io.startrail.cache;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import java.util.List;
import java.util.Set;

/**
 * The part of one Bitswap message that the hook hands to the cache.
 *
 * @param withheld those of the wants that the host will not see
 * @param strayBlocks blocks that match nothing that the cache or the host asked for
 */
record Overheard(
    PeerId peer,
    boolean full,
    List<Want> wants,
    Set<Want> withheld,
    List<Presence> presences,
    List<Verified> blocks,
    int strayBlocks) {

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
  record Verified(Cid cid, byte[] data) {}

  int items() {
    return wants.size() + presences.size() + blocks.size() + strayBlocks + (full ? 1 : 0);
  }

  long blockBytes() {
    long bytes = 0;
    for (Verified block : blocks) {
      bytes += block.data().length;
    }
    return bytes;
  }
}
