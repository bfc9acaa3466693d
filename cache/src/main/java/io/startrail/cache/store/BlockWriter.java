package io.startrail.cache.store;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.Decision.Action;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Options;
import io.startrail.cache.space.Footprint;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Reservation;
import io.startrail.cache.space.Space;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes and deletes blocks' files. After a failure it pauses until the same change would work. */
final class BlockWriter {
  private static final long PROBE_INTERVAL = TimeUnit.SECONDS.toNanos(1);

  private final Loop loop;
  private final LiveSettings settings;
  private final Stats stats;
  private final Space space;
  private final Disk disk;
  private final BlockFiles files;
  private final BlockReader reader;
  private final Journal journal;
  private final DiskHealth health;

  /** Out of the index, and perhaps still on disk. It grows only while nothing is written. */
  private final Set<Multihash> undeleted = new HashSet<>();

  private BlockFiles.@Nullable Found failedWrite;
  private long freedByFailedWrite;
  private boolean failing;
  private boolean probing;
  private long nextProbe;
  private long bans;

  BlockWriter(
      Loop loop,
      LiveSettings settings,
      Stats stats,
      Space space,
      Disk disk,
      BlockFiles files,
      BlockReader reader,
      Journal journal,
      DiskHealth health) {
    this.loop = loop;
    this.settings = settings;
    this.stats = stats;
    this.space = space;
    this.disk = disk;
    this.files = files;
    this.reader = reader;
    this.journal = journal;
    this.health = health;
  }

  /** A purge or denial cannot see blocks that are being evicted, so none of those may come back. */
  void noteBan() {
    bans++;
  }

  /** The victims go only once a trial has shown that the block can be written. */
  void write(Reservation room, byte[] data, Consumer<Event> done) {
    Multihash key = room.held().key();
    List<Multihash> victims = keysOf(room.evicted());
    long freed = Purged.of(room.evicted()).bytes();
    long minFree = settings.get(Options.MIN_FREE_DISK);
    long bansBefore = bans;
    AtomicBoolean evicted = new AtomicBoolean();
    victims.forEach(reader::forget);
    disk.change(
        () -> {
          if (!victims.isEmpty()) {
            files.tryOut(key, data, freed, minFree);
            evicted.set(true);
            files.delete(victims);
          }
          files.write(key, data, minFree);
        },
        (unused, failure) -> {
          if (failure != null && !evicted.get() && bans == bansBefore) {
            // One that is on its way in again will fail too, and leave the old file unindexed.
            victims.stream().filter(victim -> space.get(victim) != null).forEach(undeleted::add);
            room.evicted().forEach(space::putBack);
          } else {
            record(room.evicted(), Event.EVICTED_FOR_ROOM, "coldest when room was needed");
            undeleted.addAll(failure == null ? List.of() : victims);
          }
          boolean current = room.held().equals(space.get(key));
          if (failure == null) {
            done.accept(current ? Event.FETCH_STORED : Event.FETCH_CANCELLED);
            return;
          }
          if (current) {
            space.remove(key);
          }
          if (!failing) {
            failedWrite = new BlockFiles.Found(key, data.length);
            freedByFailedWrite = evicted.get() ? 0 : freed;
          }
          pause(failure);
          done.accept(Event.FETCH_WRITE_FAILED);
        });
  }

  /** Deletes the files of blocks that have left the index, and tells whether all of them went. */
  void discard(List<Held> blocks, Event kind, String why, Consumer<Boolean> done) {
    if (blocks.isEmpty()) {
      done.accept(true);
      return;
    }
    List<Multihash> keys = keysOf(blocks);
    keys.forEach(reader::forget);
    record(blocks, kind, why);
    disk.change(
        () -> files.delete(keys),
        (unused, failure) -> {
          if (failure != null) {
            undeleted.addAll(keys);
            pause(failure);
          }
          done.accept(failure == null);
        });
  }

  void tick() {
    if (failing && !probing && loop.now() >= nextProbe) {
      probe();
    }
  }

  private void probe() {
    undeleted.removeIf(key -> space.get(key) != null);
    List<Multihash> leftOver = List.copyOf(undeleted);
    BlockFiles.Found write = failedWrite;
    long freed = freedByFailedWrite;
    long minFree = settings.get(Options.MIN_FREE_DISK);
    probing = true;
    disk.change(
        () -> {
          files.forgetFailure();
          files.delete(leftOver);
          if (write != null) {
            files.tryOut(write.key(), new byte[write.size()], freed, minFree);
            files.tidy(Footprint.shardOf(write.key()));
          }
        },
        (unused, failure) -> {
          probing = false;
          if (failure != null) {
            pause(failure);
            return;
          }
          leftOver.forEach(undeleted::remove);
          if (undeleted.isEmpty()) {
            failing = false;
            failedWrite = null;
            health.recover(DiskHealth.Fault.WRITING);
          }
        });
  }

  private void pause(Throwable cause) {
    failing = true;
    nextProbe = loop.now() + PROBE_INTERVAL;
    health.fail(DiskHealth.Fault.WRITING, cause);
  }

  private void record(List<Held> blocks, Event kind, String why) {
    boolean purge = kind == Event.EVICTED_PURGED || kind == Event.EVICTED_DENIED;
    for (Held held : blocks) {
      journal.record(
          purge ? Action.PURGED : Action.EVICTED,
          held.key(),
          held.size(),
          why,
          space.fileOf(held, loop.now()));
      stats.count(kind);
      stats.add(Event.UNSERVED_BYTES, held.timesServed() == 0 ? held.size() : 0);
    }
  }

  private static List<Multihash> keysOf(List<Held> blocks) {
    return blocks.stream().map(Held::key).toList();
  }
}
