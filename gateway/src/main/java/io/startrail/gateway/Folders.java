package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.dag.DagNode;
import io.startrail.dag.Link;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * Tells which entries of a listing are folders. A link does not say, so the entry's own block is
 * read, for as long as one listing's allowance lasts. After that an entry is taken for a file.
 */
final class Folders {
  private static final long MOST_BYTES = 16 << 20;
  private static final int LEAST_COST = 4 << 10;
  private static final long FETCHING_NANOS = Duration.ofSeconds(2).toNanos();

  private final BlockLoader loader;
  private final long start = System.nanoTime();
  private long bytesRead;

  Folders(BlockLoader loader) {
    this.loader = loader;
  }

  /** False if it is no folder, or if finding out would cost too much. */
  boolean mayInclude(Link entry) {
    return entry.cid().codec() == Cid.DAG_PB && bytesRead < MOST_BYTES;
  }

  CompletableFuture<Boolean> include(Link entry) {
    // A name with an extension is nearly always a file's, and is not worth a fetch.
    boolean mayFetch = entry.name().indexOf('.') <= 0 && System.nanoTime() - start < FETCHING_NANOS;
    bytesRead += LEAST_COST;
    return loader
        .peek(entry.cid(), mayFetch)
        .thenApply(
            block -> {
              bytesRead += block.length;
              DagNode node = DagNode.of(entry.cid(), block);
              return node instanceof DagNode.Directory || node instanceof DagNode.Shard;
            })
        .exceptionally(unavailable -> false);
  }
}
