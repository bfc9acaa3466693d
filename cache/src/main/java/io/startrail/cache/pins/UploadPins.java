package io.startrail.cache.pins;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.BlockHeap;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.HeldBlock;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Pins what publishers have uploaded, whatever the watermark. Many uploads may share a block, so
 * each block has a count of its users: the roots that are kept, and the uploads that are open.
 */
public final class UploadPins implements PinOwner {
  private static final class Entry {
    final Multihash key;
    int roots;
    int openUploads;

    /** Whether an open upload brought the block, and none has been accepted with it. */
    boolean isProvisional;

    /** The copy that is known to be synced to disk. It is outdated once it has left the index. */
    @Nullable HeldBlock synced;

    Entry(Multihash key) {
      this.key = key;
    }

    boolean isSynced() {
      return synced != null && !synced.isRemoved();
    }
  }

  private final Pins all;
  private final BlockIndex index;
  private final Map<Multihash, Entry> entries = new HashMap<>();
  private final Map<Cid, List<Entry>> roots = new HashMap<>();
  private final Set<Cid> damaged = new HashSet<>();

  public UploadPins(Pins all, BlockIndex index) {
    this.all = all;
    this.index = index;
    all.addOwner(this);
  }

  @Override
  public PinReason reason() {
    return PinReason.UPLOAD;
  }

  @Override
  public boolean pins(Multihash key) {
    return entries.containsKey(key);
  }

  @Override
  public boolean claims(Multihash key) {
    return pins(key);
  }

  /** An open upload uses a block, which may be yet to come. It does so once, until its end. */
  public void hold(Multihash key) {
    entries.computeIfAbsent(key, Entry::new).openUploads++;
    pinIfHeld(key);
  }

  /** A block that an open upload holds has entered the store for it. */
  public void onBrought(HeldBlock block) {
    Entry entry = entries.get(block.key());
    if (entry != null && entry.roots == 0) {
      entry.isProvisional = true;
      block.withhold(true);
    }
    pinIfHeld(block.key());
  }

  /** An upload that holds the block has ended well, so no other's failure deletes it. */
  public void accept(Multihash key, boolean mayBeServed) {
    Entry entry = entries.get(key);
    HeldBlock block = index.get(key);
    if (entry != null && entry.isProvisional && block != null) {
      entry.isProvisional = false;
      block.withhold(!mayBeServed);
    }
  }

  /** Ends a {@link #hold}. Returns whether the block should go, as only failed uploads used it. */
  public boolean letGo(Multihash key) {
    Entry entry = entries.get(key);
    if (entry == null) {
      return false;
    }
    entry.openUploads--;
    return dropIfUnused(entry) && entry.isProvisional && !all.isPinnedFor(key, PinReason.SITE);
  }

  /** Keeps a root's blocks until {@link #release}. Those that are held count as synced. */
  public void keep(Cid root, Collection<Multihash> blocks) {
    List<Entry> list = new ArrayList<>(blocks.size());
    for (Multihash key : blocks) {
      HeldBlock block = index.get(key);
      Entry entry = entries.computeIfAbsent(block == null ? key : block.key(), Entry::new);
      entry.roots++;
      entry.isProvisional = false;
      list.add(entry);
      if (block != null) {
        onSynced(block);
      }
    }
    release(root);
    roots.put(root, list);
  }

  public void release(Cid root) {
    for (Entry entry : roots.getOrDefault(root, List.of())) {
      entry.roots--;
      dropIfUnused(entry);
    }
    roots.remove(root);
    damaged.remove(root);
  }

  public Set<Cid> roots() {
    return Set.copyOf(roots.keySet());
  }

  public boolean keeps(Cid root) {
    return roots.containsKey(root);
  }

  /** Whether a kept root has the block. It goes through that root's list. */
  public boolean hasBlock(Cid root, Multihash key) {
    Entry entry = entries.get(key);
    return entry != null && roots.getOrDefault(root, List.of()).contains(entry);
  }

  /** Empty unless the root is kept. */
  public List<Multihash> blocksOf(Cid root) {
    return roots.getOrDefault(root, List.of()).stream().map(entry -> entry.key).toList();
  }

  /** The blocks of all kept roots, with a shared one counted for each. */
  public long listedBlocks() {
    return roots.values().stream().mapToLong(List::size).sum();
  }

  /** True only after the watermark has been lowered. */
  public boolean exceedWatermark() {
    BlockHeap pinned = all.pinnedFor(PinReason.UPLOAD);
    return !all.watermark().allows(pinned.diskBytes(), pinned.blocks());
  }

  /** Each block of a kept root, once. */
  public List<Multihash> keptBlocks() {
    return entries.values().stream().filter(each -> each.roots > 0).map(each -> each.key).toList();
  }

  /** Whether the block is held, and was verified and synced for a kept root. */
  public boolean isSynced(Multihash key) {
    Entry entry = entries.get(key);
    return entry != null && entry.isSynced();
  }

  /** The block's file has been synced. */
  public void onSynced(HeldBlock block) {
    Entry entry = entries.get(block.key());
    if (entry != null && !block.isRemoved()) {
      entry.synced = block;
      block.withhold(false);
      pinIfHeld(block.key());
    }
  }

  /** Goes through all kept roots, and returns their blocks that have left the store. */
  public Set<Multihash> findLost() {
    Set<Multihash> lost = new HashSet<>();
    damaged.clear();
    roots.forEach(
        (root, list) -> {
          for (Entry entry : list) {
            if (!entry.isSynced()) {
              lost.add(entry.key);
              damaged.add(root);
            }
          }
        });
    return lost;
  }

  /** Whether the last {@link #findLost} found a block of this root. */
  public boolean isDamaged(Cid root) {
    return damaged.contains(root);
  }

  private void pinIfHeld(Multihash key) {
    HeldBlock block = index.get(key);
    if (block != null) {
      all.pin(block, PinReason.UPLOAD);
    }
  }

  private boolean dropIfUnused(Entry entry) {
    boolean unused = entry.roots == 0 && entry.openUploads == 0;
    if (unused) {
      entries.remove(entry.key);
      all.unpin(entry.key, PinReason.UPLOAD);
    }
    return unused;
  }
}
