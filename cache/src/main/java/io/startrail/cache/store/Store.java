package io.startrail.cache.store;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.Decision.Action;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Reservation;
import io.startrail.cache.space.Space;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps the files on disk in step with the index, within the cap, the denylist and the disk. */
public final class Store {
  private static final int REMOVALS_PER_STEP = 1024;
  private static final long PROBE_INTERVAL = TimeUnit.SECONDS.toNanos(1);

  private final Context context;
  private final Space space;
  private final Disk disk;
  private final BlockFiles files;
  private final BlockReader reader;
  private final Journal journal;
  private Iterator<Held> unchecked = Collections.emptyIterator();
  private int nextShard;
  private boolean choreRunning;
  private boolean paused;
  private int probeBytes;
  private long nextProbe;

  public Store(Context context, Space space, Disk disk, CacheDirectory directory, Journal journal) {
    this.context = context;
    this.space = space;
    this.disk = disk;
    this.journal = journal;
    this.files = new BlockFiles(directory);
    this.reader = new BlockReader(disk, files, this::dropDamaged);
  }

  /** The block, if it can be served. Safe from any thread. */
  public @Nullable Held find(Multihash key) {
    Held held = space.get(key);
    return held != null && held.ready() ? held : null;
  }

  /** Until then the cap cannot be kept, so nothing is written. */
  public boolean isLoaded() {
    return nextShard == BlockFiles.SHARDS;
  }

  public boolean isPaused() {
    return paused;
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

  /** Stores verified bytes, and reports the fetch's outcome. May call back at once. */
  public void put(
      Multihash key, byte[] data, boolean prefetched, String why, Consumer<Event> done) {
    Reservation room = space.reserve(key, data.length, prefetched, context.now());
    if (room == null) {
      done.accept(Event.FETCH_NO_ROOM);
      return;
    }
    discard(room.evicted(), Event.EVICTED_FOR_ROOM, "coldest when room was needed", ok -> {});
    long minFree = context.get(Options.MIN_FREE_DISK);
    disk.change(
        () -> files.write(key, data, minFree),
        (unused, failure) -> {
          if (!room.held().equals(space.get(key))) {
            done.accept(Event.FETCH_CANCELLED);
          } else if (failure != null) {
            space.remove(key);
            pause(failure, data.length);
            done.accept(Event.FETCH_WRITE_FAILED);
          } else {
            room.held().markReady();
            reader.remember(key, data);
            journal.record(Action.CACHED, key, data.length, why);
            context.stats.add(Event.PREFETCHED_BYTES, prefetched ? data.length : 0);
            done.accept(Event.FETCH_STORED);
          }
        });
  }

  /** Completes with whether the block was held, once its file is gone. */
  public void purge(Multihash key, CompletableFuture<Boolean> result) {
    Held held = space.remove(key);
    if (held == null && !isLoaded()) {
      result.completeExceptionally(new IllegalStateException("the cache is still being indexed"));
    } else if (held == null) {
      result.complete(false);
    } else {
      discard(
          List.of(held),
          Event.EVICTED_PURGED,
          "the operator asked",
          deleted -> {
            if (deleted) {
              result.complete(true);
            } else {
              result.completeExceptionally(new IOException("its file could not be deleted"));
            }
          });
    }
  }

  /** Starts checking every block against a new denylist. */
  public void recheck() {
    unchecked = context.hasDenyRules() ? space.iterator() : Collections.emptyIterator();
  }

  /** Takes the next bounded step of loading, purging, shrinking or probing the disk. */
  public void tick() {
    if (choreRunning) {
      return;
    }
    if (!isLoaded()) {
      loadShard();
    } else if (unchecked.hasNext()) {
      discardAsChore(nextDenied(), Event.EVICTED_DENIED, "on a denylist");
    } else {
      List<Held> excess = space.shrink(REMOVALS_PER_STEP, context.now());
      if (!excess.isEmpty()) {
        discardAsChore(excess, Event.EVICTED_FOR_ROOM, "the cache was over its cap");
      } else if (paused && context.now() >= nextProbe) {
        probe();
      }
    }
  }

  private void dropDamaged(Multihash key) {
    Held held = space.remove(key);
    if (held != null) {
      discard(List.of(held), Event.EVICTED_CORRUPT, "its file is damaged or gone", deleted -> {});
    }
  }

  private void loadShard() {
    int shard = nextShard;
    choreRunning = true;
    disk.<List<BlockFiles.Found>>query(
        () -> {
          if (shard == 0) {
            files.discardDraft();
          }
          return files.list(shard);
        },
        (found, failure) -> {
          choreRunning = false;
          if (found == null) {
            pause(failure, 0);
            return;
          }
          found.forEach(block -> space.restore(block.key(), block.size()));
          nextShard++;
          if (isLoaded()) {
            context.stats.set(Gauge.CACHE_LOADED, 1);
            recheck();
            context.loop.tickBy(context.now());
          }
          tick();
        });
  }

  private List<Held> nextDenied() {
    List<Held> denied = new ArrayList<>();
    for (int i = 0; i < REMOVALS_PER_STEP && unchecked.hasNext(); i++) {
      Multihash key = unchecked.next().key();
      Held held = context.denies(key) ? space.remove(key) : null;
      if (held != null) {
        denied.add(held);
      }
    }
    return denied;
  }

  private void discardAsChore(List<Held> blocks, Event kind, String why) {
    choreRunning = true;
    discard(
        blocks,
        kind,
        why,
        deleted -> {
          choreRunning = false;
          context.loop.tickBy(context.now());
        });
  }

  private void discard(List<Held> blocks, Event kind, String why, Consumer<Boolean> done) {
    if (blocks.isEmpty()) {
      done.accept(true);
      return;
    }
    boolean purge = kind == Event.EVICTED_PURGED || kind == Event.EVICTED_DENIED;
    for (Held held : blocks) {
      reader.forget(held.key());
      journal.record(purge ? Action.PURGED : Action.EVICTED, held.key(), held.size(), why);
      context.stats.count(kind);
      context.stats.add(Event.UNSERVED_BYTES, held.timesServed() == 0 ? held.size() : 0);
    }
    List<Multihash> keys = blocks.stream().map(Held::key).toList();
    disk.change(
        () -> files.delete(keys),
        (unused, failure) -> {
          if (failure != null) {
            pause(failure, 0);
          }
          done.accept(failure == null);
        });
  }

  private void pause(@Nullable Throwable cause, int failedBytes) {
    if (!paused && cause != null) {
      context.log.accept("caching is paused: " + DiskErrors.describe(cause));
    }
    paused = true;
    probeBytes = failedBytes;
    nextProbe = context.now() + PROBE_INTERVAL;
    context.stats.set(Gauge.DISK_PAUSED, 1);
  }

  private void probe() {
    int size = probeBytes;
    long minFree = context.get(Options.MIN_FREE_DISK);
    choreRunning = true;
    disk.change(
        () -> files.probe(size, minFree),
        (unused, failure) -> {
          choreRunning = false;
          if (failure != null) {
            pause(failure, size);
            return;
          }
          paused = false;
          context.stats.set(Gauge.DISK_PAUSED, 0);
          context.log.accept("caching has resumed");
        });
  }
}
