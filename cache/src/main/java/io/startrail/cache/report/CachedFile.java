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
 * @param readers peers and HTTP clients that have been sent any of it since the node started
 * @param httpReaders those of them that came through the gateway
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
    int httpReaders,
    long servedBytes) {

  /** A count of readers, over Bitswap or over HTTP, is an estimate from here on. */
  public static final int ESTIMATED_READERS = 64;

  public int bitswapReaders() {
    return readers - httpReaders;
  }

  public boolean areReadersEstimated() {
    return Math.max(bitswapReaders(), httpReaders) >= ESTIMATED_READERS;
  }

  /** From 0 to 1. */
  public double shareHeld() {
    return size <= 0 ? 0 : Math.min(1, (double) heldBytes / size);
  }

  public CachedFile withRoot(Cid root) {
    return new CachedFile(
        root, path, size, heldBytes, heldBlocks, demand, pinned, readers, httpReaders, servedBytes);
  }

  public CachedFile withSizes(long size, long heldBytes, int heldBlocks) {
    return new CachedFile(
        root, path, size, heldBytes, heldBlocks, demand, pinned, readers, httpReaders, servedBytes);
  }
}
