package io.startrail.cache.site.hold;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.announce.Announcer;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.pins.PinReason;
import io.startrail.cache.pins.Pins;
import io.startrail.cache.pins.SiteAllowances;
import io.startrail.cache.pins.SitePin;
import io.startrail.cache.pins.SitePins;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.run.Loop;
import io.startrail.cache.site.follow.Target;
import io.startrail.cache.site.share.Assignment;
import io.startrail.cache.site.share.Summary;
import io.startrail.cache.store.Store;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds the version of a site that its name points to. During an update it holds two: the current
 * one is served until the next is ready, and only the next one fetches.
 */
public final class SiteHolder {
  /** What a holder reports. */
  public interface Listener {
    /** A version has begun to be fetched. It replaces any other that was not ready yet. */
    void onVersionBegun(Target version);

    /** This cache has all that it means to hold of the version, which is now the current one. */
    void onVersionReady(Target version);

    /** The blocks that this cache undertakes to keep have changed. */
    void onSummary(Summary summary);
  }

  /** How far the newest version has come, with the fields of a {@link SiteReport}. */
  public record Status(
      SiteReport.State state, long size, long heldBytes, int leftOut, List<String> problems) {}

  private static final long BETWEEN_SUMMARIES = Duration.ofSeconds(3).toNanos();

  /** A longer gap for a large site, so that summaries take about 1% of the loop's time. */
  private static final long SUMMARY_GAP_PER_BLOCK = Duration.ofMillis(1).toNanos() / 25;

  private final Loop loop;
  private final Pins allPins;
  private final Announcer announcer;
  private final Listener listener;
  private final long seed;
  private final long summarySeed;
  private final BlockAccess blocks;
  private final SitePins pins;
  private final SitePeers peers;
  private final SiteDenials denials;

  private @Nullable Target wanted;
  private @Nullable SiteVersion current;
  private @Nullable SiteVersion next;
  private boolean restored;
  private boolean summaryStale = true;
  private boolean summarySaidFull;
  private long nextSummary;

  /**
   * @param seed keys the fingerprints of blocks, and must be secret from peers
   * @param origins the peers to ask for a block that no sibling has
   * @param saved the version that was current before a restart, if any
   */
  public SiteHolder(
      Loop loop,
      LiveDenylist denylist,
      Pins allPins,
      Store store,
      SiteDownloads downloads,
      Announcer announcer,
      PeerId self,
      long seed,
      ContentPath name,
      Supplier<SiteOrigins> origins,
      @Nullable Target saved,
      Listener listener) {
    this.loop = loop;
    this.allPins = allPins;
    this.announcer = announcer;
    this.listener = listener;
    this.seed = seed;
    summarySeed = Summary.seedOf(self);
    blocks = new BlockAccess(store, downloads, announcer);
    pins = SitePins.open(allPins, this::contains, () -> summaryStale = true);
    peers = new SitePeers(self, origins);
    denials = new SiteDenials(denylist, name);
    current = saved == null ? null : newVersion(saved);
  }

  /** The name points to this version. If it is a new one, the next {@link #tick} begins it. */
  public void onTarget(Target target) {
    wanted = target;
  }

  public void onAssignment(Assignment assignment) {
    peers.onAssignment(assignment);
  }

  /**
   * Until this, a site that does not fit fetches no data, as it may have siblings to share with.
   */
  public void onSiblingsSettled() {
    peers.onSettled();
  }

  /** Pins a block of the site as a spare one, unless a walk has pinned it. */
  public void onStored(HeldBlock block) {
    if (!pins.pins(block.key())) {
      pins.put(block, SitePin.spare(block.size(), false));
    }
  }

  public void onServed(Multihash key) {
    pins.onServed(key);
  }

  /** Asks for missing blocks again without waiting, also for readers who have missed them. */
  public void endBackOff() {
    versions().forEach(SiteVersion::endBackOff);
    blocks.forgetFailures(this::contains);
  }

  /** Walks the site again, as a pinned block may be lost, or the denylists or limits changed. */
  public void recheck() {
    pins.forgetLost();
    versions().forEach(SiteVersion::walkAgain);
  }

  /**
   * Returns whether one of the names that lead to the site is denied, so that none of it is held.
   */
  public boolean checkNames(Collection<Name> names) {
    if (denials.checkNames(names)) {
      stopWalks();
      recheck();
    }
    return denials.isNameDenied();
  }

  /** Whether the block is known to be part of either version, held or not. */
  public boolean contains(Multihash key) {
    return versionWith(key) != null;
  }

  /** Whether a denylist keeps the block out of either version. */
  public boolean leavesOut(Multihash key) {
    return versions().anyMatch(version -> version.leavesOut(key));
  }

  /** Null unless the site {@link #contains} the block. */
  public @Nullable SiteBlock find(Multihash key) {
    SiteVersion version = versionWith(key);
    if (version == null) {
      return null;
    }
    Cid root = version.target().root();
    return new SiteBlock(root, peers.sourcesOf(key, root.multihash(), false));
  }

  /** Whether the root of this version is stored and pinned, so that readers can begin with it. */
  public boolean holdsRootOf(Target version) {
    return allPins.isPinnedFor(version.root().multihash(), PinReason.SITE);
  }

  /** Whether the blocks that a restart left on disk are pinned again. */
  public boolean isRestored() {
    return restored;
  }

  public Status status() {
    SiteVersion newest = newest();
    return newest == null
        ? new Status(SiteReport.State.RESOLVING, 0, pins.heldBytes(), 0, List.of())
        : new Status(
            newest.state(), newest.size(), pins.heldBytes(), newest.leftOut(), newest.problems());
  }

  /** The disk that the site asks for, given the most that its settings let it have. */
  public SiteAllowances.Need need(long limit) {
    long size = versions().mapToLong(SiteVersion::diskSize).max().orElse(0);
    long overlap = next == null ? 0 : Math.max(0, next.diskSize() + pins.oldDiskBytes() - size);
    return new SiteAllowances.Need(size, overlap, limit);
  }

  /** The disk that its pins take. */
  public long diskBytes() {
    return pins.diskBytes();
  }

  /** The root that the name points to, or else that of the version from before a restart. */
  public @Nullable Cid wantedRoot() {
    SiteVersion newest = newest();
    Target target = wanted != null || newest == null ? wanted : newest.target();
    return target == null ? null : target.root();
  }

  /** Sets the disk that the site may pin. */
  public void allow(long bytes) {
    if (pins.allow(bytes)) {
      versions().forEach(SiteVersion::walkAgain);
    }
  }

  /** Moves on to a version that has become ready, and begins one that the name now points to. */
  public void tick() {
    if (next != null && next.isReady()) {
      current = next;
      next = null;
      listener.onVersionReady(current.target());
    }
    // The current version pins its blocks first, or the next one could evict them.
    boolean restoring = next == null && current != null && !current.hasPinnedWhatIsOnDisk();
    if (wanted != null && !restoring && !isNewest(wanted)) {
      begin(wanted);
    }
    SiteVersion newest = newest();
    restored |= newest == null || (newest.hasPinnedWhatIsOnDisk() && isNewest(wanted));
  }

  /** Lets the newest version walk on, with at most so many fetches open. */
  public void advance(int mostFetches) {
    SiteVersion newest = newest();
    if (newest != null) {
      newest.advance(mostFetches);
    }
  }

  /**
   * Makes known what is held: a summary for the siblings if one is due, and the roots on the DHT. A
   * root is announced while its version still fills, since what a reader misses is fetched for it.
   */
  public void advertise() {
    SiteVersion newest = newest();
    boolean full = newest != null && newest.isFull();
    if ((summaryStale || full != summarySaidFull) && loop.now() >= nextSummary) {
      summaryStale = false;
      summarySaidFull = full;
      nextSummary = loop.now() + BETWEEN_SUMMARIES + pins.count() * SUMMARY_GAP_PER_BLOCK;
      listener.onSummary(summarize(full));
    }
    versions()
        .map(SiteVersion::target)
        .filter(this::holdsRootOf)
        .forEach(version -> announcer.announceWidely(version.root().multihash()));
  }

  /** Stops fetching and unpins everything, as the site is no longer followed. */
  public void close() {
    stopWalks();
    pins.close();
  }

  private void begin(Target target) {
    stopWalks();
    SiteVersion served = current;
    pins.beginVersion(key -> served != null && served.contains(key));
    next = newVersion(target);
    listener.onVersionBegun(target);
  }

  private SiteVersion newVersion(Target target) {
    return new SiteVersion(loop, blocks, pins, peers, denials, seed, target);
  }

  private Summary summarize(boolean full) {
    int mostListed = pins.count() - pins.count(SitePin.Role.SPARE);
    Summary.Builder summary = new Summary.Builder(mostListed, full, summarySeed);
    pins.forEachListed(
        (key, listing) -> {
          if (listing == SitePin.Listing.DIRECTORY) {
            summary.addDirectory(key);
          } else {
            summary.addContent(key);
          }
        });
    return summary.build();
  }

  private void stopWalks() {
    versions().forEach(SiteVersion::stop);
  }

  private @Nullable SiteVersion versionWith(Multihash key) {
    if (current != null && current.contains(key)) {
      return current;
    }
    return next != null && next.contains(key) ? next : null;
  }

  private @Nullable SiteVersion newest() {
    return next == null ? current : next;
  }

  private boolean isNewest(@Nullable Target target) {
    SiteVersion newest = newest();
    return newest != null && newest.target().equals(target);
  }

  private Stream<SiteVersion> versions() {
    return Stream.concat(Stream.ofNullable(current), Stream.ofNullable(next));
  }
}
