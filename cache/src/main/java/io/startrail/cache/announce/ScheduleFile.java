package io.startrail.cache.announce;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.port.Host;
import io.startrail.cache.store.StateFiles;
import java.nio.ByteBuffer;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;

/**
 * Carries the public DHT's due times over a restart. The file is big-endian longs: the layout's
 * version, the node's fingerprint, the time of writing in epoch seconds, the seconds since the
 * cycle began, and then in ascending order one for each block. That has 46 bits of its fingerprint,
 * a bit for "deferred" and 17 bits of seconds until it is due. Without the file, everything is
 * announced again. So is everything on the LAN, whose peers come and go.
 */
final class ScheduleFile {
  private static final String NAME = "announced";

  /**
   * An older layout with the same fields. It did not wait for a quorum, so its keys are due now.
   */
  private static final long UNCOUNTED_LAYOUT = 1;

  private static final long LAYOUT = 2;
  private static final long FINGERPRINT_SEED = 1;
  private static final int HEADER_BYTES = 4 * Long.BYTES;
  private static final int MOST_BLOCKS = 8 << 20;
  private static final long SECONDS_MASK = (1 << 17) - 1;
  private static final long DEFERRED = 1 << 17;
  private static final long KEY_MASK = ~(DEFERRED | SECONDS_MASK);

  private final Host host;
  private final BlockIndex index;
  private final Schedule wide;
  private final BooleanSupplier provisional;
  private final Schedule lan;
  private final StateFiles files;
  private final InstantSource clock;
  private long[] saved = {};
  private int savedAt;
  private boolean trusted;
  private long savedChanges;

  ScheduleFile(
      Host host,
      BlockIndex index,
      DhtAnnouncer wide,
      DhtAnnouncer lan,
      StateFiles files,
      InstantSource clock) {
    this.host = host;
    this.index = index;
    this.wide = wide.schedule;
    this.provisional = wide::hasProvisionalRecords;
    this.lan = lan.schedule;
    this.files = files;
    this.clock = clock;
  }

  void load(Runnable done) {
    files.read(
        NAME,
        HEADER_BYTES + MOST_BLOCKS * Long.BYTES,
        (bytes, failure) -> {
          if (bytes != null && bytes.length >= HEADER_BYTES) {
            decode(ByteBuffer.wrap(bytes));
          }
          done.run();
        });
  }

  /** Gives a block its due time from the loaded file, unless it has been announced since. */
  void restore(HeldBlock held) {
    if (saved.length == 0) {
      return;
    }
    long key = fingerprint(held.key()) & KEY_MASK;
    int found = Arrays.binarySearch(saved, key);
    int at = found < 0 ? -found - 1 : found;
    if (at == saved.length || (saved[at] & KEY_MASK) != key) {
      return;
    }
    int due = Math.max(Schedule.INCLUDED, savedAt + (int) (saved[at] & SECONDS_MASK));
    if ((saved[at] & DEFERRED) != 0) {
      restoreDeferred(wide, held, due);
      restoreDeferred(lan, held, due);
      return;
    }
    lan.include(held);
    if (wide.get(held) <= Schedule.INCLUDED) {
      wide.set(held, trusted ? due : Schedule.INCLUDED);
    }
  }

  void forgetLoaded() {
    saved = new long[0];
  }

  boolean isBehind() {
    return wide.changes() != savedChanges;
  }

  /** Provisional records are saved as due, since the next start will not know their servers. */
  void save(Runnable done) {
    savedChanges = wide.changes();
    int now = wide.now();
    long[] header = {
      LAYOUT,
      fingerprint(host.self().multihash()),
      clock.instant().getEpochSecond(),
      Math.floorMod(now - wide.cycleStart(), Schedule.CYCLE)
    };
    boolean allDue = provisional.getAsBoolean();
    files.write(NAME, () -> encode(header, now, allDue), (unused, failure) -> done.run());
  }

  private static void restoreDeferred(Schedule schedule, HeldBlock held, int until) {
    if (schedule.get(held) < Schedule.INCLUDED) {
      schedule.set(held, -until);
    }
  }

  private void decode(ByteBuffer in) {
    long layout = in.getLong();
    if ((layout != LAYOUT && layout != UNCOUNTED_LAYOUT)
        || in.getLong() != fingerprint(host.self().multihash())) {
      return;
    }
    long age = clock.instant().getEpochSecond() - in.getLong();
    // A clock that went back leaves the records' age unknown.
    if (age < 0) {
      return;
    }
    trusted = layout == LAYOUT;
    savedAt = wide.now() - (int) Math.min(age, SECONDS_MASK);
    wide.cycleStart(savedAt - (int) (in.getLong() & SECONDS_MASK));
    saved = new long[in.remaining() / Long.BYTES];
    in.asLongBuffer().get(saved);
  }

  /** On the writer's thread, which the index's iterator and a block's getters allow. */
  private byte[] encode(long[] header, int now, boolean allDue) {
    LongStream.Builder entries = LongStream.builder();
    index
        .iterator()
        .forEachRemaining(
            held -> {
              int due = wide.get(held);
              if (due != Schedule.NEW) {
                long left = due > 0 && allDue ? 0 : Math.max(0, Math.abs(due) - now);
                entries.add(
                    (fingerprint(held.key()) & KEY_MASK)
                        | (due < 0 ? DEFERRED : 0)
                        | Math.min(left, SECONDS_MASK));
              }
            });
    long[] sorted = entries.build().limit(MOST_BLOCKS).sorted().toArray();
    ByteBuffer out = ByteBuffer.allocate(HEADER_BYTES + sorted.length * Long.BYTES);
    out.asLongBuffer().put(header).put(sorted);
    return out.array();
  }

  private static long fingerprint(Multihash key) {
    return key.fingerprint(FINGERPRINT_SEED);
  }
}
