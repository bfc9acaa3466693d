package io.startrail.cache.download;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Options;
import io.startrail.cache.space.Placement;
import io.startrail.dag.Link;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/** Starts a {@link Prefetch} below each popular block that has links, and bounds them together. */
public final class Prefetches {
  private static final int WALKS = 32;
  private static final int QUEUED_LINKS = 32_768;

  /** How far ahead of its readers a file is fetched if it is too large to complete. */
  private static final long READ_AHEAD_BYTES = 16 << 20;

  private final Resources resources;
  private final Context context;
  private final Downloads downloads;
  private final List<Prefetch> walks = new ArrayList<>();

  public Prefetches(Resources resources, Downloads downloads) {
    this.resources = resources;
    this.context = resources.context();
    this.downloads = downloads;
  }

  public void start(Placement top, List<Link> links, PeerId cause) {
    if (links.isEmpty()
        || !context.get(Options.PREFETCH)
        || walks.stream().anyMatch(walk -> covers(walk, top))) {
      return;
    }
    if (walks.size() == WALKS) {
      stopIf(Collections.min(walks, Comparator.comparingLong(Prefetch::activeAt))::equals);
    }
    // One file may not fill a small cache.
    long share =
        Math.min(context.get(Options.PREFETCH_BYTES), context.get(Options.STORAGE_MAX) / 2);
    boolean fits = links.stream().mapToDouble(Link::size).sum() <= share;
    long budget = fits ? share : Math.min(share, READ_AHEAD_BYTES);
    Prefetch walk =
        new Prefetch(resources, downloads, top, cause, budget, fits, this::linksPerWalk);
    walks.add(walk);
    walk.expand(top, new int[0], links);
  }

  /** A reader has asked for a block that is held. */
  public void onHit(Multihash key) {
    walks.forEach(walk -> walk.onRequest(key));
  }

  public void stopBelow(Predicate<Placement> top) {
    stopIf(walk -> top.test(walk.top()));
  }

  public void flush() {
    if (!walks.isEmpty()) {
      List.copyOf(walks).forEach(Prefetch::advance);
      stopIf(walk -> walk.isFinished() || context.now() - walk.activeAt() > Timings.IDLE_DOWNLOAD);
    }
  }

  private static boolean covers(Prefetch walk, Placement block) {
    Multihash top = walk.top().cid().multihash();
    return top.equals(block.cid().multihash())
        || (walk.isWhole() && top.equals(block.root().multihash()));
  }

  private int linksPerWalk() {
    long busy = walks.stream().filter(walk -> walk.queuedLinks() > 0).count();
    return (int) (context.tableSize(QUEUED_LINKS) / Math.max(1, busy));
  }

  private void stopIf(Predicate<Prefetch> unwanted) {
    List<Prefetch> stopped = walks.stream().filter(unwanted).toList();
    walks.removeAll(stopped);
    stopped.forEach(Prefetch::stop);
  }
}
