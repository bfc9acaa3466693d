package io.startrail.hooks.nabu.bitswap;

import io.startrail.bitswap.Block;
import io.startrail.hooks.nabu.api.Memory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Bounds the memory that the {@link StoreResponder}s of all peers hold in wants and blocks. However
 * small the budget, one block may always pass.
 */
final class ResponderMemory {
  private static final int WANT_BYTES = 200;

  private final Memory memory;
  private final Deque<CompletableFuture<Void>> waiting = new ArrayDeque<>();
  private long blockBytes;
  private long wants;

  ResponderMemory(Memory memory) {
    this.memory = memory;
  }

  synchronized boolean tryTakeWant() {
    boolean room = wants * WANT_BYTES <= memory.forWants();
    wants += room ? 1 : 0;
    return room;
  }

  synchronized void giveBackWants(int count) {
    wants -= count;
  }

  /**
   * Reserves room for a block of the largest size, first come first served. The caller gives back
   * what it does not need once it knows the size, and must not cancel the result.
   */
  CompletableFuture<Void> takeBlock() {
    CompletableFuture<Void> turn = new CompletableFuture<>();
    synchronized (this) {
      waiting.add(turn);
    }
    giveBackBytes(0);
    return turn;
  }

  void giveBackBytes(long bytes) {
    List<CompletableFuture<Void>> granted = new ArrayList<>();
    synchronized (this) {
      blockBytes -= bytes;
      while (!waiting.isEmpty() && blockBytes <= memory.forBlocks()) {
        blockBytes += Block.MAX_BYTES;
        granted.add(waiting.remove());
      }
    }
    granted.forEach(turn -> turn.complete(null));
  }
}
