package io.startrail.cache.space;

import io.startrail.bitswap.Multihash;

/** A block that takes up room. Any thread may call the getters. */
public final class Held {
  private final Multihash key;
  private final int size;
  private volatile boolean ready;
  private volatile long provideDue;

  volatile boolean pinned;
  volatile boolean unreadPrefetch;
  volatile long timesServed;

  /** Found to have no demand, and not asked for since. */
  boolean idle;

  /** The policy's stamp or, for an unread prefetch, when it was last fetched or asked for. */
  long stamp;

  /** The index in the one {@link BlockHeap} that the block is in. */
  int position;

  Held(Multihash key, int size) {
    this.key = key;
    this.size = size;
  }

  public Multihash key() {
    return key;
  }

  public int size() {
    return size;
  }

  public boolean pinned() {
    return pinned;
  }

  public boolean unreadPrefetch() {
    return unreadPrefetch;
  }

  public long timesServed() {
    return timesServed;
  }

  /** Whether the file is written. Until then the block is not evicted. */
  public boolean ready() {
    return ready;
  }

  public void markReady() {
    ready = true;
  }

  public long provideDue() {
    return provideDue;
  }

  public void provideDue(long nanos) {
    provideDue = nanos;
  }
}
