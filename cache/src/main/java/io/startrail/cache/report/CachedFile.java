package io.startrail.cache.report;

import io.startrail.bitswap.Cid;
import org.jspecify.annotations.Nullable;

/**
 * A root and the blocks below it. A lone block is a file of one.
 *
 * @param root under the CID that peers used, where one was heard
 * @param path such as /ipns/example.org/a.png, where known. A publisher chose it, so escape it
 * @param size bytes of all its blocks as far as its links tell, and at least {@code heldBytes}
 * @param demand the root's count in the current window
 * @param readers peers that have been sent any of it since the node started
 */
public record CachedFile(
    Cid root,
    @Nullable String path,
    long size,
    long heldBytes,
    int heldBlocks,
    int demand,
    boolean pinned,
    int readers,
    long servedBytes) {

  /** From 0 to 1. */
  public double shareHeld() {
    return size <= 0 ? 0 : Math.min(1, (double) heldBytes / size);
  }

  public CachedFile withSizes(long size, long heldBytes, int heldBlocks) {
    return new CachedFile(
        root, path, size, heldBytes, heldBlocks, demand, pinned, readers, servedBytes);
  }
}
