package io.startrail.cache.download;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.memory.Share;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Options;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Verified blocks that CARs have brought before they were ordered. They wait here, in memory, and
 * reach the store only through an order of their own. So a CAR gets no block past a denylist, a
 * quota or a site's limit.
 */
final class ReadAhead {
  private static final long MOST_BYTES = 16 << 20;
  private static final int BYTES_PER_ENTRY = 200;

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
  private record Entry(byte[] data, long since) {}

  private final Loop loop;
  private final LiveSettings settings;
  private final Stats stats;
  private final Slots slots;
  private final Map<Multihash, Entry> blocks = new LinkedHashMap<>();
  private long bytes;

  ReadAhead(Loop loop, LiveSettings settings, Stats stats, Slots slots) {
    this.loop = loop;
    this.settings = settings;
    this.stats = stats;
    this.slots = slots;
  }

  boolean has(Multihash key) {
    return blocks.containsKey(key);
  }

  /** Takes it even when full, so the caller must then stop reading. */
  void put(Multihash key, byte[] data) {
    if (blocks.putIfAbsent(key, new Entry(data, loop.now())) == null) {
      bytes += data.length + BYTES_PER_ENTRY;
    } else {
      discard(data);
    }
  }

  byte @Nullable [] take(Multihash key) {
    Entry entry = blocks.remove(key);
    if (entry == null) {
      return null;
    }
    bytes -= entry.data().length + BYTES_PER_ENTRY;
    return entry.data();
  }

  /** A block came for nothing, and still counts as fetched. */
  void discard(byte[] data) {
    stats.add(Event.FETCHED_BYTES, data.length);
    stats.add(Event.HTTP_FETCHED_BYTES, data.length);
    slots.chargeRate(data.length);
  }

  boolean isFull() {
    return bytes >= room();
  }

  boolean isHalfFull() {
    return bytes >= room() / 2;
  }

  /** Drops the blocks that nobody has ordered in time. Returns whether there were any. */
  boolean expire() {
    int before = blocks.size();
    for (Iterator<Entry> oldest = blocks.values().iterator(); oldest.hasNext(); ) {
      Entry entry = oldest.next();
      if (loop.now() - entry.since() < Timings.READ_AHEAD) {
        break;
      }
      oldest.remove();
      bytes -= entry.data().length + BYTES_PER_ENTRY;
      discard(entry.data());
    }
    return blocks.size() < before;
  }

  /** Under a limit on the rate, it is at most one second ahead of that. */
  private long room() {
    long rate = settings.get(Options.FETCH_RATE);
    long memory = Math.min(MOST_BYTES, settings.memory().bytes(Share.DOWNLOADS) / 4);
    return rate == 0 ? memory : Math.min(memory, rate);
  }
}
