package io.startrail.cache.space;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.demand.DemandWindow;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.CatalogueEntry;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.Placement;
import io.startrail.cache.index.Recency;
import io.startrail.cache.index.RecentReaders;
import io.startrail.cache.pins.DemandPins;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** Records each use of a block: it counts as demand, puts off eviction, and may earn a pin. */
public final class BlockUses {
  private final BlockIndex index;
  private final DemandWindow window;
  private final DemandPins demandPins;
  private final Recency recency;
  private final RecentReaders readers;
  private final long seed;

  BlockUses(
      BlockIndex index,
      DemandWindow window,
      DemandPins demandPins,
      Recency recency,
      RecentReaders readers,
      long seed) {
    this.index = index;
    this.window = window;
    this.demandPins = demandPins;
    this.recency = recency;
    this.readers = readers;
    this.seed = seed;
  }

  /** A peer, given as a fingerprint, asked for a block, held or not. Returns the block's demand. */
  public int onRequest(Multihash key, long peer, long now) {
    HeldBlock block = index.get(key);
    int demand = window.count(key, peer, block != null, now);
    if (block != null) {
      recency.onRequest(block, now);
      demandPins.onRequest(block, demand, now);
    }
    return demand;
  }

  /** Somebody was sent the block, which may have been evicted since. */
  public void onServed(HeldBlock block) {
    block.countServed();
    if (!block.isRemoved()) {
      recency.use(block, window.now());
    }
  }

  /**
   * As {@link #onServed(HeldBlock)}, and counts the reader and the bytes for the block's files.
   *
   * @param httpClient the reader's address, if it came through the gateway
   */
  public void onServed(
      HeldBlock block, PeerId reader, @Nullable InetAddress httpClient, int bytes, long now) {
    onServed(block);
    index
        .catalogue()
        .addReader(block, reader.multihash().fingerprint(seed), httpClient != null, bytes);
    readers.add(block, reader, httpClient, now);
  }

  /** Counts bytes that were sent of a file, and not as blocks, for it and for the root above it. */
  public void onSent(Multihash root, Multihash file, long bytes) {
    index.catalogue().onSent(root, file, bytes);
  }

  /**
   * A download came across the block at this place in a file. Returns the catalogue entry to save,
   * or null if the block is not held or nothing new was noted.
   *
   * @param sizeWithLinks the bytes of the block and all below it, or 0 if unknown
   */
  public @Nullable CatalogueEntry onPlaced(Placement at, long sizeWithLinks, long now) {
    HeldBlock block = index.get(at.key());
    if (block == null) {
      return null;
    }
    CatalogueEntry entry = index.catalogue().place(block, at, sizeWithLinks);
    recency.use(block, now);
    demandPins.pinIfPopular(block, now);
    return entry;
  }
}
