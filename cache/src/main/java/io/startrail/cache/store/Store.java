package io.startrail.cache.store;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.index.Ancestry;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.CatalogueEntry;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.Placement;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Decision.Action;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.space.Allocator;
import io.startrail.cache.space.BlockUses;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps the files on disk in step with the index, within the cap, the denylist and the disk. */
public final class Store {
  /** Hears of the changes in the store that no download brought about. */
  public interface Listener {
    /** The blocks on disk have been indexed and checked against the denylists. */
    void onStoreLoaded();

    /** Blocks were purged, denied or found damaged. Only these can take a site's pinned block. */
    void onBlocksLost();
  }

  private static final int REMOVALS_PER_STEP = 1024;

  /** A link may claim any size, so each is bounded to keep their sum from overflowing. */
  private static final long MAX_LINKED_BYTES = 1L << 42;

  private final Loop loop;
  private final LiveDenylist denylist;
  private final Stats stats;
  private final BlockIndex index;
  private final Allocator allocator;
  private final BlockUses uses;
  private final Journal journal;
  private final DiskHealth health;
  private final Disk disk;
  private final BlockReader reader;
  private final BlockCopier copier;
  private final BlockWriter writer;
  private final CatalogueWriter catalogue;
  private final Loader loader;
  private final PurgeQueue purges;
  private final BlockSyncer syncer;
  private final UploadFiles uploadFiles;

  private final List<Listener> listeners = new ArrayList<>();

  /** Blocks found on disk are not served until they have been checked against the denylists. */
  private volatile boolean unchecked;

  private boolean loaded;
  private boolean denialQueued;
  private boolean shrinking;

  public Store(
      Loop loop,
      LiveSettings settings,
      LiveDenylist denylist,
      Stats stats,
      CacheLog log,
      BlockIndex index,
      Allocator allocator,
      BlockUses uses,
      Disk disk,
      CacheDirectory directory,
      Journal journal) {
    BlockFiles files = new BlockFiles(directory);
    this.loop = loop;
    this.denylist = denylist;
    this.stats = stats;
    this.index = index;
    this.allocator = allocator;
    this.uses = uses;
    this.journal = journal;
    this.disk = disk;
    copier = new BlockCopier(files);
    health = new DiskHealth(stats, log, directory);
    reader = new BlockReader(loop, settings, stats, disk, files, health, this::dropDamaged);
    writer = new BlockWriter(loop, settings, stats, index, disk, files, reader, journal, health);
    catalogue = new CatalogueWriter(loop, index, allocator, disk, new CatalogueFile(directory));
    loader =
        new Loader(
            loop, index, disk, directory, catalogue, health, this::withhold, this::checkLoaded);
    purges = new PurgeQueue(disk, files);
    syncer = new BlockSyncer(disk, files);
    uploadFiles = new UploadFiles(disk, directory, health);
  }

  public UploadFiles uploadFiles() {
    return uploadFiles;
  }

  public void listen(Listener listener) {
    listeners.add(listener);
  }

  /** The block, if it can be read. Safe from any thread. */
  public @Nullable HeldBlock find(Multihash key) {
    HeldBlock held = index.get(key);
    return held != null && held.ready() && !unchecked ? held : null;
  }

  /** Whether the block can be read, and is not withheld from strangers. Safe from any thread. */
  public boolean serves(Multihash key) {
    HeldBlock held = find(key);
    return held != null && !held.isWithheld();
  }

  /** Whether the blocks on disk are indexed. Until then nothing is written, to keep the cap. */
  public boolean isLoaded() {
    return loaded;
  }

  public boolean isPaused() {
    return health.isPaused();
  }

  /** Why the store is paused, for a message. */
  public String faults() {
    return health.describe();
  }

  public boolean isBusyReading() {
    return reader.isBusy();
  }

  /** Gives the verified bytes, or null. May call back at once. */
  public void read(Multihash key, Consumer<byte @Nullable []> asker) {
    if (find(key) == null) {
      asker.accept(null);
    } else {
      reader.read(key, asker);
    }
  }

  /** The block, if it is served and is not in memory. */
  public @Nullable HeldBlock findOnlyOnDisk(Multihash key) {
    return serves(key) && !reader.remembers(key) ? find(key) : null;
  }

  /** Runs work that copies blocks from disk. The result comes on that thread, not on the loop. */
  public <T> CompletableFuture<T> onReadingThread(Function<BlockCopier, T> work) {
    return disk.supply(() -> work.apply(copier));
  }

  /** Whether a rule denies the block, a root above it, or its path. */
  public boolean denies(Placement at) {
    return denylist.hasRules()
        && (denylist.denies(at.cid())
            || new Ancestry(index, denylist.current()::denies, Set.of()).isUnwanted(at));
  }

  /** The list and line of the rule that denies a block, or null. */
  public @Nullable String deniedBy(Cid cid) {
    return denylist.current().ruleFor(cid);
  }

  /** Stores verified bytes, and reports the fetch's outcome. May call back at once. */
  public void put(Placement at, byte[] data, boolean prefetched, String why, Consumer<Event> done) {
    if (denies(at)) {
      done.accept(Event.FETCH_CANCELLED);
      return;
    }
    if (!loaded || isPaused()) {
      done.accept(Event.FETCH_WRITE_FAILED);
      return;
    }
    Allocator.Reservation room =
        allocator.reserve(at.key(), at.root().multihash(), data.length, prefetched, loop.now());
    link(at, at.parent() == null || !at.name().isEmpty() ? sizeWithLinks(at.cid(), data) : 0);
    catalogue.flush();
    write(room, data, prefetched, true, why, done);
  }

  /**
   * As {@link #put}, for a block whose place in a file is not known yet. If it finds room, it is in
   * the index when this returns. No reader waits for it, so it takes no place in memory.
   */
  public void putUnplaced(Multihash key, byte[] data, String why, Consumer<Event> done) {
    if (!loaded || isPaused()) {
      done.accept(Event.FETCH_WRITE_FAILED);
    } else {
      write(
          allocator.reserve(key, key, data.length, false, loop.now()),
          data,
          false,
          false,
          why,
          done);
    }
  }

  /** Runs the task once the writes that have been begun are over. */
  public void afterWrites(Runnable task) {
    disk.change(() -> {}, (unused, failure) -> task.run());
  }

  /** Completes, on the loop, once these written blocks would outlast a power cut. */
  public CompletableFuture<Void> sync(Collection<Multihash> keys) {
    return syncer.sync(keys);
  }

  /** Removes blocks that nobody has pinned. */
  public void discard(List<Multihash> keys, String why) {
    writer.discard(
        keys.stream().flatMap(key -> Stream.ofNullable(index.remove(key))).toList(),
        Event.EVICTED_PURGED,
        why,
        deleted -> publishDiskBytes());
  }

  /** Notes that a block which is held already lies here too. */
  public void link(Placement at) {
    link(at, 0);
  }

  /**
   * Removes a block and, if recursive, what is held only for it. Completes once the files are gone.
   */
  public void purge(
      Multihash key, boolean recursive, UploadGuard guard, CompletableFuture<Purged> result) {
    Consumer<List<HeldBlock>> discard =
        removed -> {
          writer.onPurge();
          discardLost(
              removed,
              Event.EVICTED_PURGED,
              "the operator asked",
              deleted -> {
                if (deleted) {
                  result.complete(guard.result(removed));
                } else {
                  result.completeExceptionally(new IOException("a file could not be deleted"));
                }
              });
        };
    if (!loaded && (recursive || index.get(key) == null)) {
      result.completeExceptionally(new IllegalStateException("the cache is still being indexed"));
    } else if (!recursive) {
      discard.accept(Stream.ofNullable(guard.letsGo(key) ? index.remove(key) : null).toList());
    } else if (purges.isFull()) {
      result.completeExceptionally(new IllegalStateException("too many purges are under way"));
    } else {
      purges.add(() -> PurgeSearch.below(index, key, guard), discard);
    }
  }

  /** Starts checking every block against a new denylist. */
  public void recheck() {
    if (denylist.hasRules() && !denialQueued) {
      denialQueued = true;
      purgeDenied(() -> {});
    }
  }

  /** Takes the next bounded step of loading, shrinking, saving or probing the disk. */
  public void tick() {
    loader.tick();
    reader.tick();
    writer.tick();
    if (loaded) {
      shrink();
      catalogue.tick();
    }
    publishDiskBytes();
  }

  /** Hands the disk what is not saved yet. */
  public void finish() {
    catalogue.flush();
  }

  private void write(
      Allocator.@Nullable Reservation room,
      byte[] data,
      boolean prefetched,
      boolean keepsInMemory,
      String why,
      Consumer<Event> done) {
    if (room == null) {
      done.accept(Event.FETCH_NO_ROOM);
      return;
    }
    writer.write(
        room,
        data,
        outcome -> {
          if (outcome == Event.FETCH_STORED) {
            room.block().markReady();
            if (keepsInMemory) {
              reader.remember(room.block().key(), data);
            }
            journal.record(Action.CACHED, room.block(), why, loop.now());
            stats.add(Event.PREFETCHED_BYTES, prefetched ? data.length : 0);
          }
          publishDiskBytes();
          done.accept(outcome);
        });
  }

  private void link(Placement at, long sizeWithLinks) {
    CatalogueEntry entry = uses.onPlaced(at, sizeWithLinks, loop.now());
    if (entry != null) {
      catalogue.add(entry);
    }
  }

  private static long sizeWithLinks(Cid cid, byte[] data) {
    Set<Cid> counted = new HashSet<>();
    long size = data.length;
    for (Link link : Links.of(cid, data)) {
      size += counted.add(link.cid()) ? claimOf(link) : 0;
    }
    return size;
  }

  static long claimOf(Link link) {
    return Math.max(0, Math.min(link.size(), MAX_LINKED_BYTES));
  }

  /** The loader is about to add blocks that the denylists have not been applied to. */
  private void withhold() {
    unchecked = denylist.hasRules();
  }

  /** The loader has ended a pass. Its blocks are served once the denied ones are gone. */
  private void checkLoaded() {
    boolean finished = loader.isFinished();
    Runnable serve =
        () -> {
          unchecked = false;
          loaded |= finished;
          stats.set(Gauge.CACHE_LOADED, loaded ? 1 : 0);
          if (loaded) {
            listeners.forEach(Listener::onStoreLoaded);
          }
          loop.tickBy(loop.now());
        };
    if (denylist.hasRules()) {
      purgeDenied(serve);
    } else {
      serve.run();
    }
  }

  private void purgeDenied(Runnable then) {
    purges.add(
        () -> {
          denialQueued = false;
          writer.onPurge();
          return new PurgeSearch(index, denylist.current()::denies, any -> true);
        },
        removed -> {
          discardLost(removed, Event.EVICTED_DENIED, Decision.DENIED, deleted -> {});
          then.run();
        });
  }

  private void shrink() {
    List<HeldBlock> excess =
        shrinking ? List.of() : allocator.shrink(REMOVALS_PER_STEP, loop.now());
    if (!excess.isEmpty()) {
      shrinking = true;
      writer.discard(
          excess,
          Event.EVICTED_FOR_ROOM,
          "the cache was over its cap",
          deleted -> {
            shrinking = false;
            loop.tickBy(loop.now());
          });
    }
  }

  private void dropDamaged(Multihash key) {
    discardLost(
        Stream.ofNullable(index.remove(key)).toList(),
        Event.EVICTED_CORRUPT,
        Decision.DAMAGED,
        deleted -> {});
  }

  private void discardLost(
      List<HeldBlock> removed, Event kind, String why, Consumer<Boolean> done) {
    writer.discard(removed, kind, why, done);
    if (!removed.isEmpty()) {
      listeners.forEach(Listener::onBlocksLost);
    }
  }

  private void publishDiskBytes() {
    stats.set(Gauge.CACHE_DISK_BYTES, index.usage().diskBytes());
  }
}
