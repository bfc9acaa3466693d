package io.startrail.cache.pins;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.BlockHeap;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.StorageLimit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Knows the reason for which each block is pinned, and keeps the pins below the watermark. A pin
 * moves its block out of the index's evictable heap and into the heap of its reason.
 */
public final class Pins {
  private static final List<PinReason> REASONS = List.of(PinReason.values());

  private final BlockIndex index;
  private final List<BlockHeap> heaps;
  private final List<PinOwner> owners = new ArrayList<>();
  private final Set<PinReason> awaited = EnumSet.noneOf(PinReason.class);
  private StorageLimit watermark;

  public Pins(BlockIndex index, StorageLimit watermark) {
    this.index = index;
    this.watermark = watermark;
    heaps = REASONS.stream().map(reason -> new BlockHeap(index.footprint())).toList();
  }

  /** Null if the block is not pinned. For a removed block, the reason that it last had. */
  public @Nullable PinReason reasonFor(HeldBlock block) {
    for (PinReason reason : REASONS) {
      if (pinnedFor(reason).contains(block)) {
        return reason;
      }
    }
    return null;
  }

  public boolean isPinned(HeldBlock block) {
    return reasonFor(block) != null;
  }

  /** Whether the block is held, and pinned for this reason or a stronger one. */
  public boolean isPinnedFor(Multihash key, PinReason reason) {
    HeldBlock block = index.get(key);
    PinReason current = block == null ? null : reasonFor(block);
    return current != null && current.compareTo(reason) >= 0;
  }

  /**
   * Pins a block if it fits below the watermark beside the pins that are at least as strong.
   * Returns whether it is now pinned for this reason or a stronger one. An upload was given its
   * room when it came, and keeps it even if the watermark has been lowered since.
   */
  public boolean pin(HeldBlock block, PinReason reason) {
    PinReason current = reasonFor(block);
    if (current != null && current.compareTo(reason) >= 0) {
      return true;
    }
    if (reason != PinReason.UPLOAD && !fitsWatermark(reason, diskBytesOf(block.size()), 1)) {
      return false;
    }
    pinnedFor(reason).take(block);
    unpinAboveWatermark();
    return true;
  }

  /** Ends a pin for this reason. The block stays pinned for any owner that still lists it. */
  public void unpin(Multihash key, PinReason reason) {
    HeldBlock block = index.get(key);
    if (block != null && reasonFor(block) == reason) {
      owners.stream()
          .filter(owner -> owner.pins(key))
          .map(PinOwner::reason)
          .max(Comparator.naturalOrder())
          .map(this::pinnedFor)
          .orElse(index.evictable())
          .take(block);
    }
  }

  /** Whether an owner would pin this block, which may then evict one that demand has pinned. */
  public boolean isClaimed(Multihash key) {
    return owners.stream().anyMatch(owner -> owner.claims(key));
  }

  /**
   * Pins are not saved, so after a restart the owners need time to pin their blocks again. While
   * those of any reason are awaited, every block that was found on disk is kept.
   */
  public void awaitOwners(PinReason reason, boolean awaiting) {
    if (awaiting) {
      awaited.add(reason);
    } else {
      awaited.remove(reason);
    }
  }

  /** Whether the block is kept only because an owner may be about to pin it. */
  public boolean awaitsOwner(HeldBlock block) {
    return !awaited.isEmpty() && block.isRestored();
  }

  public StorageLimit watermark() {
    return watermark;
  }

  /** Demand's pins give way to a lower watermark at once. Owners must unpin their own. */
  public void limit(StorageLimit changed) {
    watermark = changed;
    unpinAboveWatermark();
  }

  /** The blocks that are pinned for a reason, the least recently used first. */
  @SuppressWarnings("EnumOrdinal")
  public BlockHeap pinnedFor(PinReason reason) {
    return heaps.get(reason.ordinal());
  }

  /** All pinned blocks, in a heap for each reason. */
  public List<BlockHeap> heaps() {
    return heaps;
  }

  /** The pinned blocks' own bytes. */
  public long bytes() {
    return heaps.stream().mapToLong(BlockHeap::bytes).sum();
  }

  /** What the pinned blocks take on disk, which is what the watermark counts. */
  public long diskBytes() {
    return heaps.stream().mapToLong(BlockHeap::diskBytes).sum();
  }

  public int blocks() {
    return heaps.stream().mapToInt(BlockHeap::blocks).sum();
  }

  /**
   * How many more of the blocks' own bytes the sites count together than they take, as they share
   * blocks with each other or with uploads. A site that is itself an upload takes no part.
   */
  public long bytesSharedBySites() {
    long counted =
        owners.stream()
            .mapToLong(
                owner ->
                    owner instanceof SitePins site && !site.isUnlimited() ? site.contentBytes() : 0)
            .sum();
    return Math.max(0, counted - pinnedFor(PinReason.SITE).bytes());
  }

  void addOwner(PinOwner owner) {
    owners.add(owner);
  }

  void removeOwner(PinOwner owner) {
    owners.remove(owner);
  }

  long diskBytesOf(int size) {
    return index.footprint().ofBlock(size);
  }

  /** Whether the pins of this reason and all stronger ones would fit with so much added. */
  private boolean fitsWatermark(PinReason weakest, long addedBytes, long addedBlocks) {
    long bytes = addedBytes;
    long blocks = addedBlocks;
    for (PinReason reason : REASONS) {
      if (reason.compareTo(weakest) >= 0) {
        bytes += pinnedFor(reason).diskBytes();
        blocks += pinnedFor(reason).blocks();
      }
    }
    return watermark.allows(bytes, blocks);
  }

  private void unpinAboveWatermark() {
    BlockHeap popular = pinnedFor(PinReason.DEMAND);
    while (popular.blocks() > 0 && !fitsWatermark(PinReason.DEMAND, 0, 0)) {
      index.evictable().take(popular.at(0));
    }
  }
}
