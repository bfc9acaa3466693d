package io.startrail.cache.serve;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.port.Host;
import io.startrail.cache.store.BlockCopier;
import io.startrail.cache.store.Store;
import io.startrail.common.Futures;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Sends blocks from their files through a buffer of the host's, so that they never lie on the heap.
 * It is a short cut, which gives up on a whole message at any trouble.
 */
final class DiskSends {
  /**
   * @param read ends once the host has the message
   * @param sent ends once it has left the host
   */
  record Send(CompletableFuture<?> read, CompletableFuture<Void> sent) {
    boolean wasGivenUp() {
      return read.isCompletedExceptionally() && !read.isCancelled();
    }
  }

  private record Entry(Cid cid, HeldBlock block) {}

  private final Host host;
  private final LiveDenylist denylist;
  private final Store store;

  DiskSends(Host host, LiveDenylist denylist, Store store) {
    this.host = host;
    this.denylist = denylist;
    this.store = store;
  }

  /** Null if the short cut is not for these blocks. */
  @SuppressWarnings("FutureReturnValueIgnored") // The inner future is the send's.
  @Nullable Send start(PeerId peer, List<Want> wants) {
    List<Entry> entries = new ArrayList<>();
    for (Want want : wants) {
      HeldBlock block = host.lendsBuffers() ? store.findOnlyOnDisk(want.key()) : null;
      if (block == null || block.size() > Block.MAX_BYTES || denylist.denies(want.cid())) {
        return null;
      }
      entries.add(new Entry(want.cid(), block));
    }
    CompletableFuture<CompletableFuture<Void>> read =
        store.onReadingThread(
            copier ->
                host.sendBlocks(peer, mostBytes(entries), out -> encode(entries, copier, out)));
    return new Send(read, Futures.then(read, sending -> sending));
  }

  /** Trouble with the disk or with memory is for the usual way to meet, but a bug must be seen. */
  static void rethrowIfBug(@Nullable Throwable failure) {
    if (failure instanceof RuntimeException bug && !(bug instanceof UncheckedIOException)) {
      throw bug;
    }
  }

  private static int mostBytes(List<Entry> entries) {
    int bytes = 0;
    for (Entry entry : entries) {
      bytes += Block.MAX_HEADER_BYTES + entry.block().size();
    }
    return bytes;
  }

  private static void encode(List<Entry> entries, BlockCopier copier, ByteBuffer out) {
    for (Entry entry : entries) {
      Block.writeHeader(entry.cid(), entry.block().size(), out);
      copier.copy(entry.block(), out);
    }
  }
}
