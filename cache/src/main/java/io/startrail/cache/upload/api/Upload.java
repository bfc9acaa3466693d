package io.startrail.cache.upload.api;

import io.startrail.bitswap.Cid;
import io.startrail.dag.CarReader;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Blocks on their way in. They are safe from eviction while the upload is open, and strangers get
 * none of the new ones until it has ended well.
 *
 * <p>Any thread may call it, but only once the last call has completed, which is what bounds its
 * memory. A call that fails closes the upload, and so do five minutes without a call.
 */
public interface Upload extends AutoCloseable {
  /** The most CIDs or blocks in one call. */
  int MOST_PER_CALL = 4096;

  enum Presence {
    LACKING,
    /** The block is here, and those below it may not be. */
    BLOCK,
    /** The block and all below it are here. */
    WHOLE
  }

  /** Tells what need not be sent, in the order of the CIDs, and keeps that until the end. */
  CompletableFuture<List<Presence>> check(List<Cid> blocks);

  /** Stores verified blocks. */
  CompletableFuture<Void> add(List<CarReader.Section> blocks);

  /**
   * Pins all of the roots or none, and closes the upload. It completes once they are whole and
   * synced, and the name of any site among them has moved. An owner who has pinned a root for the
   * same site before gets that pin again. With no roots, the blocks stay as ordinary cached ones.
   */
  CompletableFuture<List<Pin>> commit(List<PinRequest> roots);

  /** Unless a commit has begun, deletes the blocks that only this upload brought. At any time. */
  @Override
  void close();
}
