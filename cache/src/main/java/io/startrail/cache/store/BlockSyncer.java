package io.startrail.cache.store;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.Footprint;
import io.startrail.common.Futures;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/**
 * Syncs blocks' files after they have all been written. A filesystem commits the syncs that wait
 * together, so many at once take a fraction of the time of one after another.
 */
final class BlockSyncer {
  private final Disk disk;
  private final BlockFiles files;

  BlockSyncer(Disk disk, BlockFiles files) {
    this.disk = disk;
    this.files = files;
  }

  CompletableFuture<Void> sync(Collection<Multihash> keys) {
    // By shard, so that each directory is synced once.
    Collection<List<Multihash>> parts =
        keys.stream()
            .collect(Collectors.groupingBy(key -> Footprint.shardOf(key) % Disk.SYNCS_AT_ONCE))
            .values();
    return Futures.all(parts.stream().map(part -> disk.sync(() -> files.sync(part))).toList());
  }
}
