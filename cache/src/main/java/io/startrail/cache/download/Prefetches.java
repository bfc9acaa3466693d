package io.startrail.cache.download;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.index.Placement;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Options;
import io.startrail.cache.store.Store;
import io.startrail.dag.Link;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Starts a {@link Prefetch} below each popular block that has links, and bounds them together. */
public final class Prefetches {
  private static final int AT_ONCE = 16;
  private static final int QUEUED_LINKS = 65_536;

  /** How much is fetched of a file that is too large to complete. Its readers ask for the rest. */
  private static final long BEGINNING_BYTES = 16 << 20;

  private final Loop loop;
  private final LiveSettings settings;
  private final Store store;
  private final Downloads downloads;
  private final List<Prefetch> running = new ArrayList<>();

  public Prefetches(Loop loop, LiveSettings settings, Store store, Downloads downloads) {
    this.loop = loop;
    this.settings = settings;
    this.store = store;
    this.downloads = downloads;
  }

  /** Where a link's block lies: in its parent's file, below that parent. */
  public static Placement below(Placement parent, Link link) {
    return new Placement(parent.root(), link.cid(), parent.key(), link.name(), parent.fileSize());
  }

  /** Returns false if it must wait: too many prefetches are running, or one of the same file. */
  public boolean start(Placement top, List<Link> links, PeerId cause) {
    if (running.size() == AT_ONCE
        || running.stream().anyMatch(prefetch -> prefetch.top.root().equals(top.root()))) {
      return false;
    }
    // One file may not fill a small cache.
    long share =
        Math.min(settings.get(Options.PREFETCH_BYTES), settings.get(Options.STORAGE_MAX) / 2);
    boolean fits = links.stream().mapToDouble(Link::size).sum() <= share;
    long budget = fits ? share : Math.min(share, BEGINNING_BYTES);
    int mostQueued = settings.tableSize(QUEUED_LINKS) / (2 + running.size());
    Prefetch prefetch =
        new Prefetch(loop, settings, store, downloads, top, cause, budget, mostQueued);
    prefetch.expand(top, 1, links);
    return running.add(prefetch);
  }

  public void stopBelow(Predicate<Placement> top) {
    List.copyOf(running).stream()
        .filter(prefetch -> top.test(prefetch.top))
        .forEach(Prefetch::stop);
  }

  public void flush() {
    loop.forEach(running, Prefetch::advance);
    running.removeIf(Prefetch::isFinished);
  }
}
