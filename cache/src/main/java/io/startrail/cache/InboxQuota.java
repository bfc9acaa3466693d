package io.startrail.cache;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.memory.Share;
import io.startrail.cache.run.LiveSettings;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Bounds what waits between the hooks and the loop, in all and per peer, so that one peer's flood
 * drops its own events and not the crowd's. Peers share a fixed number of counters. Lock-free.
 */
final class InboxQuota {
  private static final int COUNTERS = 1024;
  private static final int ITEMS_PER_PEER = 2048;
  private static final int ITEMS = 65_536;
  private static final int ITEM_BYTES = 200;
  private static final long BLOCK_BYTES = 32 << 20;

  private final LiveSettings settings;
  private final long seed;
  private final AtomicIntegerArray perPeer = new AtomicIntegerArray(COUNTERS);
  private final AtomicLong items = new AtomicLong();
  private final AtomicLong blockBytes = new AtomicLong();

  InboxQuota(LiveSettings settings, long seed) {
    this.settings = settings;
    this.seed = seed;
  }

  /** A message of any size is taken as long as the counters are still under their limits. */
  boolean tryTake(PeerId peer, int itemCount, long bytes) {
    int counter = counterOf(peer);
    long half = settings.memory().bytes(Share.INBOX) / 2;
    long mostItems = Math.min(ITEMS, half / ITEM_BYTES);
    if (perPeer.get(counter) >= Math.min(ITEMS_PER_PEER, mostItems / 2)
        || items.get() >= mostItems
        || (bytes > 0 && blockBytes.get() >= Math.min(BLOCK_BYTES, half))) {
      return false;
    }
    add(counter, itemCount, bytes);
    return true;
  }

  void giveBack(PeerId peer, int itemCount, long bytes) {
    add(counterOf(peer), -itemCount, -bytes);
  }

  private void add(int counter, int itemCount, long bytes) {
    perPeer.addAndGet(counter, itemCount);
    items.addAndGet(itemCount);
    blockBytes.addAndGet(bytes);
  }

  private int counterOf(PeerId peer) {
    return Math.floorMod(peer.multihash().fingerprint(seed), COUNTERS);
  }
}
