package io.startrail.cache.store;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.Share;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Options;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads blocks from disk and checks their hashes. Callers who want one block at the same time share
 * a single read, and the blocks read last stay in memory.
 */
final class BlockReader {
  private static final long MOST_MEMORY = 64 << 20;
  private static final int ENTRY_OVERHEAD = 256;
  private static final int READS = 512;
  private static final long RETRY_INTERVAL = TimeUnit.SECONDS.toNanos(1);

  private final Loop loop;
  private final LiveSettings settings;
  private final Stats stats;
  private final DiskHealth health;
  private final Disk disk;
  private final BlockFiles files;
  private final Consumer<Multihash> onDamage;
  private final Map<Multihash, byte[]> memory = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<Multihash, List<Consumer<byte @Nullable []>>> reads = new HashMap<>();
  private final Set<Multihash> outdated = new HashSet<>();
  private long memoryBytes;
  private @Nullable Multihash unreadable;
  private long nextRetry;

  BlockReader(
      Loop loop,
      LiveSettings settings,
      Stats stats,
      Disk disk,
      BlockFiles files,
      DiskHealth health,
      Consumer<Multihash> onDamage) {
    this.loop = loop;
    this.settings = settings;
    this.stats = stats;
    this.health = health;
    this.disk = disk;
    this.files = files;
    this.onDamage = onDamage;
  }

  boolean isBusy() {
    return reads.size() >= READS;
  }

  boolean remembers(Multihash key) {
    return memory.containsKey(key);
  }

  void read(Multihash key, Consumer<byte @Nullable []> asker) {
    byte[] remembered = memory.get(key);
    if (remembered != null) {
      asker.accept(remembered);
      return;
    }
    List<Consumer<byte @Nullable []>> askers = reads.computeIfAbsent(key, k -> new ArrayList<>());
    askers.add(asker);
    if (askers.size() == 1) {
      disk.<byte[]>query(
          () -> files.read(key),
          (data, failure) -> {
            reads.remove(key);
            boolean current = !outdated.remove(key);
            if (current && data != null) {
              remember(key, data);
              readable(key);
            } else if (current && failure != null) {
              unreadable = key;
              stats.count(Event.READ_FAILED);
              health.fail(DiskHealth.Fault.READING, failure);
            } else if (current) {
              onDamage.accept(key);
            }
            askers.forEach(each -> each.accept(current ? data : null));
          });
    }
  }

  void remember(Multihash key, byte[] data) {
    if (memory.put(key, data) == null) {
      memoryBytes += data.length + ENTRY_OVERHEAD;
    }
    trim();
  }

  /** Tries the last unreadable block again, so that the problem ends when its cause does. */
  void tick() {
    trim();
    if (unreadable != null && loop.now() >= nextRetry) {
      nextRetry = loop.now() + RETRY_INTERVAL;
      read(unreadable, data -> {});
    }
  }

  /** The block has left the cache, so a read that is under way must not bring it back. */
  void forget(Multihash key) {
    byte[] data = memory.remove(key);
    if (data != null) {
      memoryBytes -= data.length + ENTRY_OVERHEAD;
    }
    if (reads.containsKey(key)) {
      outdated.add(key);
    }
    readable(key);
  }

  private void readable(Multihash key) {
    if (key.equals(unreadable)) {
      unreadable = null;
      health.recover(DiskHealth.Fault.READING);
    }
  }

  private void trim() {
    long most =
        Math.min(MOST_MEMORY, new MemoryBudget(settings.get(Options.MEMORY)).bytes(Share.VERIFIED));
    Iterator<byte[]> coldestFirst = memory.values().iterator();
    while (memoryBytes > most) {
      memoryBytes -= coldestFirst.next().length + ENTRY_OVERHEAD;
      coldestFirst.remove();
    }
  }
}
