package io.startrail.cache.space;

import io.startrail.bitswap.Multihash;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A block that takes up room. Any thread may call the getters. */
public final class Held {
  /** The stamp of a block not used since it was found on disk: below all that a policy gives. */
  static final long RESTORED = Long.MIN_VALUE + 1;

  /** The stamp of what is left of a file that has begun to be evicted. */
  static final long ABANDONED = Long.MIN_VALUE;

  private final Multihash key;
  private final int size;
  private volatile boolean ready;
  private volatile long provideDue;

  volatile boolean pinned;
  volatile boolean pinnedForSite;
  volatile boolean prefetched;
  volatile long timesServed;

  /** Found to have no demand, and not asked for since. */
  boolean idle;

  boolean restored;
  boolean removed;
  @Nullable Edge edges;

  /** The policy's stamp for its last use. Its files' stamps are caught up with on eviction. */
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
    return pinned || pinnedForSite;
  }

  public boolean pinnedForSite() {
    return pinnedForSite;
  }

  public boolean unreadPrefetch() {
    return prefetched && timesServed == 0;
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

  boolean liesIn(HeldFile file) {
    for (Edge edge = edges; edge != null; edge = edge.next) {
      if (edge.root.equals(file) || edge.file.equals(file)) {
        return true;
      }
    }
    return false;
  }

  List<HeldFile> files() {
    if (edges == null) {
      return List.of();
    }
    List<HeldFile> files = new ArrayList<>(2);
    for (Edge edge = edges; edge != null; edge = edge.next) {
      if (!files.contains(edge.file)) {
        files.add(edge.file);
      }
      if (!files.contains(edge.root)) {
        files.add(edge.root);
      }
    }
    return files;
  }

  /** The latest use of the block or of any file that it lies in. */
  long latestStamp() {
    long latest = stamp;
    for (Edge edge = edges; edge != null; edge = edge.next) {
      if (edge.file.stamp != ABANDONED) {
        latest = Math.max(latest, Math.max(edge.root.stamp, edge.file.stamp));
      }
    }
    return latest;
  }
}
