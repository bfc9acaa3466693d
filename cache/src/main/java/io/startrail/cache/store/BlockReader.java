package io.startrail.cache.store;

import io.startrail.bitswap.Multihash;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads verified blocks. A crowd costs one read: askers share it, and the result stays in memory.
 */
final class BlockReader {
  private static final long MEMORY_BYTES = 16 << 20;
  private static final int ENTRY_OVERHEAD = 256;
  private static final int READS = 512;

  private final Disk disk;
  private final BlockFiles files;
  private final Consumer<Multihash> onDamage;
  private final Map<Multihash, byte[]> memory = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<Multihash, List<Consumer<byte @Nullable []>>> reads = new HashMap<>();
  private final Set<Multihash> outdated = new HashSet<>();
  private long memoryBytes;

  BlockReader(Disk disk, BlockFiles files, Consumer<Multihash> onDamage) {
    this.disk = disk;
    this.files = files;
    this.onDamage = onDamage;
  }

  boolean isBusy() {
    return reads.size() >= READS;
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
    Iterator<byte[]> coldestFirst = memory.values().iterator();
    while (memoryBytes > MEMORY_BYTES) {
      memoryBytes -= coldestFirst.next().length + ENTRY_OVERHEAD;
      coldestFirst.remove();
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
  }
}
