package io.startrail.cache.store;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.Footprint;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Decision.Action;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Options;
import io.startrail.cache.space.Allocator;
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
  private final BlockIndex index;
  private final Disk disk;
  private final BlockFiles files;
  private final BlockReader reader;
  private final Journal journal;
  private final DiskHealth health;

  /** Blocks that left the index and whose files may remain. Writing pauses until they are gone. */
  private final Set<Multihash> undeleted = new HashSet<>();

  private BlockFiles.@Nullable Found failedWrite;
  private long freedByFailedWrite;
  private boolean failing;
  private boolean probing;
  private long nextProbe;
  private long purges;

  BlockWriter(
      Loop loop,
      LiveSettings settings,
      Stats stats,
      BlockIndex index,
      Disk disk,
      BlockFiles files,
      BlockReader reader,
      Journal journal,
      DiskHealth health) {
    this.loop = loop;
    this.settings = settings;
    this.stats = stats;
    this.index = index;
    this.disk = disk;
    this.files = files;
    this.reader = reader;
    this.journal = journal;
    this.health = health;
  }

  /**
   * A purge searches the index, and so misses the blocks that a write is just evicting. If such a
   * write fails, its victims must not be put back.
   */
  void onPurge() {
    purges++;
  }

  /** The victims go only once a trial has shown that the block can be written. */
  void write(Allocator.Reservation room, byte[] data, Consumer<Event> done) {
    Multihash key = room.block().key();
    List<Multihash> victims = keysOf(room.evicted());
    long freed = Purged.of(room.evicted()).bytes();
    long minFree = settings.get(Options.MIN_FREE_DISK);
    long purgesBefore = purges;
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
          if (failure != null && !evicted.get() && purges == purgesBefore) {
            // If a victim is being stored again, that write fails too and its old file remains.
            victims.stream().filter(victim -> index.get(victim) != null).forEach(undeleted::add);
            room.evicted().forEach(index::putBack);
          } else {
            record(room.evicted(), Event.EVICTED_FOR_ROOM, Decision.COLDEST);
            undeleted.addAll(failure == null ? List.of() : victims);
          }
          boolean current = room.block().equals(index.get(key));
          if (failure == null) {
            done.accept(current ? Event.FETCH_STORED : Event.FETCH_CANCELLED);
            return;
          }
          if (current) {
            index.remove(key);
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
  void discard(List<HeldBlock> blocks, Event kind, String why, Consumer<Boolean> done) {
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

  /** Tries again what failed: the deletions, and a trial write of the same size. */
  private void probe() {
    undeleted.removeIf(key -> index.get(key) != null);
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

  private void record(List<HeldBlock> blocks, Event kind, String why) {
    boolean purge = kind == Event.EVICTED_PURGED || kind == Event.EVICTED_DENIED;
    for (HeldBlock held : blocks) {
      journal.record(purge ? Action.PURGED : Action.EVICTED, held, why, loop.now());
      stats.count(kind);
      stats.add(Event.UNSERVED_BYTES, held.timesServed() == 0 ? held.size() : 0);
    }
  }

  private static List<Multihash> keysOf(List<HeldBlock> blocks) {
    return blocks.stream().map(HeldBlock::key).toList();
  }
}
