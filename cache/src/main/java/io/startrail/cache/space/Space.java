package io.startrail.cache.space;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.Share;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.space.Room.Arrival;
import io.startrail.cache.space.Room.Newcomer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The index of held blocks, with their files, demand, pins and eviction order. One thread calls it,
 * except for {@link #get}. Times are the ticker's nanoseconds.
 */
public final class Space {
  private static final long REPIN_INTERVAL = TimeUnit.SECONDS.toNanos(1);

  private final Map<Multihash, Held> index = new ConcurrentHashMap<>();
  private final Catalogue catalogue = new Catalogue(index);
  private final long seed;
  private final Footprint footprint;
  private final Usage usage;
  private final Popularity popularity;
  private final Pins pins;
  private final Recency recency;
  private final Room room;
  private final Hottest hottest;

  private Predicate<Multihash> claimedForSites = key -> false;
  private long mostIndexed;

  /** Counts a block as its own bytes. */
  public Space(Settings settings, long seed) {
    this(settings, seed, Footprint.EXACT);
  }

  /** The seed keys the fingerprints, and must be secret from peers. */
  public Space(Settings settings, long seed, Footprint footprint) {
    this.seed = seed;
    this.footprint = footprint;
    usage = new Usage(footprint);
    popularity = new Popularity(settings, seed);
    pins = new Pins(footprint, Limits.watermark(settings));
    recency = new Recency(index, pins, popularity, seed);
    room = new Room(settings, usage, pins, recency, popularity, catalogue);
    hottest = new Hottest(index, catalogue, popularity);
    limitMemory(settings);
  }

  /** Keeps the counts unless the window's shape changed. A lower cap takes {@link #shrink}. */
  public void reconfigure(Settings settings, long now) {
    room.reconfigure(settings);
    limitMemory(settings);
    if (popularity.reconfigure(settings)) {
      index.values().forEach(held -> pins.heapOf(held).restamp(held, held.latestStamp()));
      catalogue.files().forEach(file -> file.stamp = Held.RESTORED);
      pins.forSites.restampBelow(0);
      pins.popular.restampBelow(0);
      pins.unpinned.restampBelow(-pins.blocks());
    }
    pins.limit(Limits.watermark(settings));
    cool(now);
  }

  /** Counts one request from a peer, given as a fingerprint, and returns the block's demand. */
  public int request(Multihash key, long peer, long now) {
    Held held = index.get(key);
    int count = popularity.count(key, peer, held != null, now);
    if (held == null) {
      return count;
    }
    held.idle = false;
    HeldFile file = catalogue.file(key);
    if (file != null) {
      recency.use(file, now);
    }
    recency.use(held, now);
    if (popularity.policy().popular(count, now)) {
      pins.pinIfRoom(held);
      if (file != null && now - file.pinnedAt >= REPIN_INTERVAL) {
        file.pinnedAt = now;
        file.blocks().forEach(pins::pinIfRoom);
      }
    }
    return count;
  }

  public int demand(Multihash key, long now) {
    return popularity.of(key, now);
  }

  /** The policy's verdict on demand alone, whatever the room. */
  public boolean isPopular(Multihash key, long now) {
    return popularity.popular(key, now);
  }

  /** Whether to fetch the block. Its size is not known yet, so it is taken to be average. */
  public boolean wanted(Multihash key, long now) {
    if (!popularity.admits(key, now) || index.containsKey(key)) {
      return false;
    }
    int size = (int) Math.max(1, Math.min(bytes(), room.cap().bytes()) / Math.max(1, blocks()));
    return room.victimsFor(new Newcomer(key, size, Arrival.NOT_FETCHED, key), now) != null;
  }

  public @Nullable Held get(Multihash key) {
    return index.get(key);
  }

  /** As below, for a block that is a file of one. */
  public @Nullable Reservation reserve(Multihash key, int size, boolean prefetched, long now) {
    return reserve(key, key, size, prefetched, now);
  }

  /** Makes room for a block. Null, with nothing evicted, if it is held already or is refused. */
  public @Nullable Reservation reserve(
      Multihash key, Multihash root, int size, boolean prefetched, long now) {
    Arrival arrival = prefetched ? Arrival.PREFETCHED : Arrival.FETCHED;
    Newcomer block =
        new Newcomer(key, size, claimedForSites.test(key) ? Arrival.FOR_SITE : arrival, root);
    List<Held> victims = index.containsKey(key) ? null : room.victimsFor(block, now);
    if (victims == null) {
      return null;
    }
    List<Held> evicted = evict(victims, root, now);
    Held held = new Held(key, size);
    held.prefetched = prefetched;
    held.stamp = popularity.stamp(key);
    add(held);
    if (!prefetched) {
      popularity.policy().admitted();
    }
    if (popularity.popular(key, now)) {
      pins.pinIfRoom(held);
    }
    return new Reservation(held, evicted);
  }

  /**
   * Notes where a held block lies. Returns the entry to save, or null if nothing new was noted.
   *
   * @param sizeWithLinks the bytes of the block and all below it, or 0 if unknown
   */
  public @Nullable CatalogueEntry link(Placement at, long sizeWithLinks, long now) {
    Held held = index.get(at.key());
    if (held == null) {
      return null;
    }
    CatalogueEntry entry = catalogue.entryFor(at, sizeWithLinks);
    boolean added = catalogue.add(held, entry);
    recency.use(held, now);
    if (popularity.popular(held, now)) {
      pins.pinIfRoom(held);
    }
    return added ? entry : null;
  }

  /** Takes in a block found on disk, as the coldest, even above the cap. */
  public Held restore(Multihash key, int size) {
    Held held = index.get(key);
    if (held == null) {
      held = new Held(key, size);
      held.stamp = Held.RESTORED;
      held.restored = true;
      held.markReady();
      add(held);
    }
    return held;
  }

  /** Ignores an entry whose block is not held. */
  public void restore(CatalogueEntry entry) {
    Held held = index.get(entry.key());
    if (held != null) {
      catalogue.add(held, entry);
    }
  }

  /** Undoes an eviction whose file was never deleted. */
  public void putBack(Held evicted) {
    if (!index.containsKey(evicted.key())) {
      Held held = restore(evicted.key(), evicted.size());
      held.timesServed = evicted.timesServed;
      held.provideDue(evicted.provideDue());
      entriesOf(evicted).forEach(this::restore);
    }
  }

  /** Whether memory allows one more block to be restored. */
  public boolean canRestore() {
    return blocks() < mostIndexed;
  }

  /** Notes that somebody was sent the block, which may have been evicted since. */
  public void read(Held held) {
    held.timesServed = held.timesServed() + 1;
    if (!held.removed) {
      held.files().forEach(file -> file.servedBytes += held.size());
      recency.use(held, popularity.now());
    }
  }

  public void read(Held held, PeerId reader) {
    read(held);
    if (!held.removed) {
      long peer = reader.multihash().fingerprint(seed);
      held.files().forEach(file -> catalogue.addReader(file, peer));
    }
  }

  public @Nullable Held remove(Multihash key) {
    Held held = index.remove(key);
    if (held != null) {
      held.removed = true;
      pins.heapOf(held).remove(held);
      usage.remove(key, held.size());
      catalogue.remove(held);
    }
    return held;
  }

  /** Evicts towards the cap, a bounded number of files at a time. */
  public List<Held> shrink(int most, long now) {
    return evict(room.excess(most), null, now);
  }

  /** Unpins what is no longer popular, a bounded number at a time. */
  public void cool(long now) {
    pins.cool(held -> popularity.popular(held, now));
    popularity.advance(now);
  }

  /** A claimed block may evict any that is not pinned for a site. */
  public void claimForSites(Predicate<Multihash> claimed) {
    claimedForSites = claimed;
  }

  /** False if the block is not held, or if sites alone would pass the watermark. */
  public boolean pinForSite(Multihash key) {
    Held held = index.get(key);
    return held != null && pins.pinForSite(held);
  }

  public void unpinForSite(Multihash key) {
    Held held = index.get(key);
    if (held != null && held.pinnedForSite) {
      pins.unpin(held);
    }
  }

  /** While true, no block that was found on disk is evicted: sites have yet to pin theirs. */
  public void holdRestored(boolean hold) {
    room.holdsRestored = hold;
  }

  /** If false, a cache that is over only by what files waste on disk shrinks as new blocks come. */
  public void enforceCapOnDisk(boolean atOnce) {
    room.countsDisk = atOnce;
  }

  /** It turns true once the cache has fitted, or the cap is lowered. */
  public boolean enforcesCapOnDisk() {
    return room.countsDisk;
  }

  /** Weakly consistent: it survives changes. */
  public Iterator<Held> iterator() {
    return Collections.unmodifiableCollection(index.values()).iterator();
  }

  /** By demand, then by times served. */
  public List<Held> hottest(int limit, long now) {
    return hottest.blocks(limit, now);
  }

  /** By demand, then by bytes served. */
  public List<CachedFile> hottestFiles(int limit, long now) {
    return hottest.files(limit, now);
  }

  /** The file that the key is the root or a part of. Null if nothing of it is held. */
  public @Nullable CachedFile fileOf(Multihash key, long now) {
    Held held = index.get(key);
    if (held != null) {
      return fileOf(held, now);
    }
    HeldFile file = catalogue.file(key);
    return file == null ? null : hottest.describe(file, now);
  }

  /** Also for a block that has just been removed. */
  public CachedFile fileOf(Held held, long now) {
    return hottest.fileOf(held, now);
  }

  /** The CID by which peers know this block, if it has links and is the top of a file. */
  public @Nullable Cid fileNameOf(Held held) {
    return entriesOf(held).stream()
        .flatMap(entry -> Stream.of(entry.file(), entry.root()))
        .filter(cid -> cid.multihash().equals(held.key()) && cid.codec() != Cid.RAW)
        .findFirst()
        .orElse(null);
  }

  public List<CatalogueEntry> entriesOf(Held held) {
    return Catalogue.entriesOf(held);
  }

  public int catalogueEntries() {
    return catalogue.edges();
  }

  /** The blocks' own bytes. */
  public long bytes() {
    return usage.contentBytes();
  }

  /** What the cap counts. */
  public long diskBytes() {
    return usage.diskBytes();
  }

  /** What a block of this size counts toward the watermark. */
  public long diskBytes(int size) {
    return footprint.ofBlock(size);
  }

  public long pinnedBytes() {
    return pins.forSites.bytes() + pins.popular.bytes();
  }

  /** As counted toward the watermark. */
  public long sitePinnedBytes() {
    return pins.forSites.diskBytes();
  }

  public long watermarkBytes() {
    return pins.watermark().bytes();
  }

  public long watermarkBlocks() {
    return pins.watermark().blocks();
  }

  public int blocks() {
    return usage.blocks();
  }

  public int pinnedBlocks() {
    return pins.blocks();
  }

  /** A cold file that loses a block loses its root too, so that the node stops offering it. */
  private List<Held> evict(List<Held> victims, @Nullable Multihash arrivingRoot, long now) {
    List<Held> evicted = new ArrayList<>(victims);
    victims.forEach(victim -> remove(victim.key()));
    for (Held victim : victims) {
      for (HeldFile file : Recency.ownFiles(victim)) {
        if (file.key().equals(arrivingRoot) || popularity.popular(file.key(), now)) {
          continue;
        }
        recency.abandon(file);
        Held root = index.get(file.key());
        if (root != null && root.ready() && !root.pinned() && room.isReleased(root)) {
          remove(root.key());
          evicted.add(root);
        }
      }
    }
    return evicted;
  }

  private void add(Held held) {
    index.put(held.key(), held);
    usage.add(held.key(), held.size());
    pins.unpinned.add(held);
  }

  private void limitMemory(Settings settings) {
    catalogue.limit(MemoryBudget.of(settings).bytes(Share.CATALOGUE));
    mostIndexed = Limits.mostIndexed(settings);
  }
}
