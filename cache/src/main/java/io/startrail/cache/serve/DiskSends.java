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
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends blocks from their files through a buffer of the host's, so that they never lie on the heap.
 * It is a short cut, which gives up on a whole message at any trouble.
 */
final class DiskSends {
  private record Entry(Cid cid, HeldBlock block) {}

  private final Host host;
  private final LiveDenylist denylist;
  private final Store store;

  DiskSends(Host host, LiveDenylist denylist, Store store) {
    this.host = host;
    this.denylist = denylist;
    this.store = store;
  }

  /**
   * Gives the send once the blocks have been read, or null if nothing was sent. May call back at
   * once.
   */
  void start(PeerId peer, List<Want> wants, Consumer<@Nullable CompletableFuture<Void>> onRead) {
    List<Entry> entries = new ArrayList<>();
    for (Want want : wants) {
      HeldBlock block = host.lendsBuffers() ? store.findOnlyOnDisk(want.key()) : null;
      if (block == null || block.size() > Block.MAX_BYTES || denylist.denies(want.cid())) {
        onRead.accept(null);
        return;
      }
      entries.add(new Entry(want.cid(), block));
    }
    store.<CompletableFuture<Void>>onReadingThread(
        copier -> host.sendBlocks(peer, mostBytes(entries), out -> encode(entries, copier, out)),
        (send, failure) -> {
          onRead.accept(send);
          if (failure instanceof RuntimeException bug && !isExpected(bug)) {
            throw bug;
          }
        });
  }

  private static boolean isExpected(RuntimeException failure) {
    return failure instanceof UncheckedIOException || failure instanceof RejectedExecutionException;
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
