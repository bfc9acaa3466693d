package io.startrail.cache.serve;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.memory.Share;
import io.startrail.cache.pins.PinReason;
import io.startrail.cache.pins.Pins;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.store.Store;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The blocks that can be served. Besides those in the store, these are "passing" blocks: fetched
 * for a waiting reader when the store had no room, and kept in memory for a few seconds.
 */
public final class Blocks {
  /**
   * Long enough for a reader to answer our HAVE with a want-block, and for the block to be sent.
   */
  private static final long PASSING_LIFETIME = TimeUnit.SECONDS.toNanos(10);

  private static final int PASSING_BLOCKS = 1024;

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
  private record Passing(Multihash key, byte[] data, long until) {}

  private final Loop loop;
  private final LiveSettings settings;
  private final Store store;
  private final Pins pins;
  private final Map<Multihash, Passing> passing = new ConcurrentHashMap<>();
  private final Deque<Passing> oldestFirst = new ArrayDeque<>();
  private long passingBytes;

  public Blocks(Loop loop, LiveSettings settings, Store store, Pins pins) {
    this.loop = loop;
    this.settings = settings;
    this.store = store;
    this.pins = pins;
  }

  /** From any thread. */
  public boolean has(Multihash key) {
    return store.serves(key) || passing.containsKey(key);
  }

  /** Keeps verified bytes in memory for those who wait for them. */
  public void passOn(Multihash key, byte[] data) {
    Passing block = new Passing(key, data, loop.now() + PASSING_LIFETIME);
    if (passing.putIfAbsent(key, block) == null) {
      oldestFirst.add(block);
      passingBytes += data.length;
      expire();
    }
  }

  public void dropPassing() {
    passing.clear();
    oldestFirst.clear();
    passingBytes = 0;
  }

  public boolean isOfSite(Multihash key) {
    return pins.isPinnedFor(key, PinReason.SITE);
  }

  /** Zero if the block is not here. */
  int sizeOf(Multihash key) {
    HeldBlock held = store.find(key);
    Passing block = passing.get(key);
    return held != null ? held.size() : block != null ? block.data().length : 0;
  }

  /** Gives the verified bytes, or null. May call back at once. */
  void read(Multihash key, Consumer<byte @Nullable []> asker) {
    Passing block = passing.get(key);
    if (block != null) {
      asker.accept(block.data());
    } else if (store.serves(key)) {
      store.read(key, asker);
    } else {
      asker.accept(null);
    }
  }

  DiskSends diskSends(Host host, LiveDenylist denylist) {
    return new DiskSends(host, denylist, store);
  }

  boolean isBusyReading() {
    return store.isBusyReading();
  }

  void expire() {
    long mostBytes = settings.memory().bytes(Share.DOWNLOADS) / 2;
    while (!oldestFirst.isEmpty()) {
      Passing oldest = oldestFirst.element();
      boolean full = passingBytes > mostBytes || oldestFirst.size() > PASSING_BLOCKS;
      if (oldest.until() > loop.now() && !(full && oldestFirst.size() > 1)) {
        return;
      }
      passing.remove(oldestFirst.remove().key());
      passingBytes -= oldest.data().length;
    }
  }
}
