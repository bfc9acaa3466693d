package io.startrail.cache.index;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.Share;
import io.startrail.cache.settings.Settings;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The blocks that the cache holds, by multihash. Any thread may call {@link #get} and {@link
 * #iterator}; everything else is for the loop's thread.
 */
public final class BlockIndex {
  private final Map<Multihash, HeldBlock> blocks = new ConcurrentHashMap<>();
  private final Catalogue catalogue = new Catalogue(blocks);
  private final Footprint footprint;
  private final DiskUsage usage;
  private final BlockHeap evictable;
  private long mostRestored;

  public BlockIndex(Settings settings, Footprint footprint) {
    this.footprint = footprint;
    usage = new DiskUsage(footprint);
    evictable = new BlockHeap(footprint);
    reconfigure(settings);
  }

  public void reconfigure(Settings settings) {
    catalogue.limit(MemoryBudget.of(settings).bytes(Share.CATALOGUE));
    mostRestored = StorageLimit.mostRestored(settings);
  }

  public @Nullable HeldBlock get(Multihash key) {
    return blocks.get(key);
  }

  /** The index may change while the iterator is in use. */
  public Iterator<HeldBlock> iterator() {
    return Collections.unmodifiableCollection(blocks.values()).iterator();
  }

  public Catalogue catalogue() {
    return catalogue;
  }

  public Footprint footprint() {
    return footprint;
  }

  public DiskUsage usage() {
    return usage;
  }

  /** The heap in which every block begins, and stays until a pin moves it to another. */
  public BlockHeap evictable() {
    return evictable;
  }

  /** Adds a block that is about to be written. The caller has made room for it. */
  public HeldBlock add(Multihash key, int size, long stamp) {
    HeldBlock block = new HeldBlock(key, size, stamp, evictable);
    insert(block);
    return block;
  }

  /** Whether memory allows one more block to be restored. */
  public boolean canRestore() {
    return usage.blocks() < mostRestored;
  }

  /** Adds a block that was found on disk, as the least recently used, even above the cap. */
  public HeldBlock restore(Multihash key, int size) {
    HeldBlock block = blocks.get(key);
    if (block == null) {
      block = new HeldBlock(key, size, HeldBlock.RESTORED, evictable);
      block.restored = true;
      block.markReady();
      insert(block);
    }
    return block;
  }

  /** Undoes an eviction whose file was never deleted. */
  public void putBack(HeldBlock evicted) {
    if (!blocks.containsKey(evicted.key())) {
      HeldBlock block = restore(evicted.key(), evicted.size());
      block.timesServed = evicted.timesServed;
      block.withhold(evicted.isWithheld());
      block.provideDue(evicted.provideDue());
      evicted.catalogueEntries().forEach(catalogue::restore);
    }
  }

  /** Takes a block out, pinned or not, and returns it. Deleting its file is up to the caller. */
  public @Nullable HeldBlock remove(Multihash key) {
    HeldBlock block = blocks.remove(key);
    if (block != null) {
      block.removed = true;
      block.heap.remove(block);
      usage.remove(key, block.size());
      catalogue.remove(block);
    }
    return block;
  }

  Collection<HeldBlock> all() {
    return blocks.values();
  }

  private void insert(HeldBlock block) {
    blocks.put(block.key(), block);
    usage.add(block.key(), block.size());
    evictable.add(block);
  }
}
