package io.startrail.cache.index;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.demand.DemandWindow;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The index's entry for one block. Any thread may read its key, size, readiness, {@link
 * #isWithheld} and {@link #provideDue}, and use its checksum.
 */
public final class HeldBlock {
  /** The stamp of a block not used since it was found on disk: below all that a policy gives. */
  static final long RESTORED = Long.MIN_VALUE + 1;

  /** The stamp of what is left of a file that has begun to be evicted: the lowest of all. */
  static final long ABANDONED = Long.MIN_VALUE;

  private final Multihash key;
  private final int size;
  private volatile boolean ready;
  private volatile boolean withheld;
  private volatile long provideDue;

  /** Zero while there is none. */
  private volatile int checksum;

  volatile long timesServed;

  /** It was found to have no demand, and nobody has asked for it since. */
  boolean idle;

  boolean restored;
  boolean removed;
  boolean directory;

  /** The first of the places where the block lies in a file. */
  @Nullable Edge edges;

  /** The policy's stamp for its last use. {@link #latestStamp} also counts its files' uses. */
  long stamp;

  /** The one heap that the block is in, and where in that heap. */
  BlockHeap heap;

  int position;

  HeldBlock(Multihash key, int size, long stamp, BlockHeap heap) {
    this.key = key;
    this.size = size;
    this.stamp = stamp;
    this.heap = heap;
  }

  public Multihash key() {
    return key;
  }

  public int size() {
    return size;
  }

  /** Notes the checksum of bytes that have the block's hash. */
  public void noteChecksum(int ofVerifiedBytes) {
    checksum = ofVerifiedBytes;
  }

  public boolean hasChecksum(int value) {
    return value != 0 && value == checksum;
  }

  /** Only on the loop's thread. */
  public void countServed() {
    timesServed = timesServed() + 1;
  }

  public long timesServed() {
    return timesServed;
  }

  /** Whether its file is written. Until then the block is neither served nor evicted. */
  public boolean ready() {
    return ready;
  }

  public void markReady() {
    ready = true;
  }

  /** Whether it only lies on disk: SitesOnly is set and it is no site's, so no stranger gets it. */
  public boolean isWithheld() {
    return withheld;
  }

  public void withhold(boolean on) {
    withheld = on;
  }

  /** Whether it was found on disk at start, and not fetched since. */
  public boolean isRestored() {
    return restored;
  }

  /** Known only once an entry of it has been placed in the catalogue. */
  public boolean isDirectory() {
    return directory;
  }

  public boolean isRemoved() {
    return removed;
  }

  /** When its provider records are due. The announcer keeps that here to save a map. */
  public long provideDue() {
    return provideDue;
  }

  public void provideDue(long due) {
    provideDue = due;
  }

  /** The stamp for the latest use of the block or of any file that it lies in. */
  public long latestStamp() {
    long latest = stamp;
    for (Edge edge = edges; edge != null; edge = edge.next) {
      if (edge.file.stamp != ABANDONED) {
        latest = Math.max(latest, Math.max(edge.root.stamp, edge.file.stamp));
      }
    }
    return latest;
  }

  /** Whether the block is popular, or a root above it is. */
  public boolean isPopularIn(DemandWindow window, long now) {
    return window.isPopular(key, now)
        || filesAndRoots().stream().anyMatch(file -> window.isPopular(file.key(), now));
  }

  public boolean liesIn(HeldFile file) {
    for (Edge edge = edges; edge != null; edge = edge.next) {
      if (edge.root.equals(file) || edge.file.equals(file)) {
        return true;
      }
    }
    return false;
  }

  /** The files that the block is a part of, without the directories around them. */
  public List<HeldFile> files() {
    List<HeldFile> files = new ArrayList<>(1);
    for (Edge edge = edges; edge != null; edge = edge.next) {
      files.add(edge.file);
    }
    return files;
  }

  /** The CID by which peers know this block, if it has links and is the top of a file. */
  public @Nullable Cid cidAsRoot() {
    return catalogueEntries().stream()
        .flatMap(entry -> Stream.of(entry.file(), entry.root()))
        .filter(cid -> cid.multihash().equals(key) && cid.codec() != Cid.RAW)
        .findFirst()
        .orElse(null);
  }

  /** Where the block lies, in the form that is saved. A removed block still knows. */
  public List<CatalogueEntry> catalogueEntries() {
    List<CatalogueEntry> entries = new ArrayList<>();
    for (Edge edge = edges; edge != null; edge = edge.next) {
      entries.add(
          new CatalogueEntry(
              key,
              edge.root.cid,
              edge.root.size,
              edge.file.cid,
              edge.file.size,
              edge.parent,
              edge.name));
    }
    return entries;
  }

  /** Its files and the roots of the downloads that brought them, each once. */
  List<HeldFile> filesAndRoots() {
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
}
