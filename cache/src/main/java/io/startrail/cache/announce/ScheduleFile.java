package io.startrail.cache.announce;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.run.Context;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.StateFiles;
import java.nio.ByteBuffer;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * Carries due times over a restart. The file is big-endian longs: the layout's version, the node's
 * fingerprint, the time of writing in epoch seconds, the seconds since the cycle began, and then in
 * ascending order one for each block. That has 46 bits of its fingerprint, a bit for "deferred" and
 * 17 bits of seconds until it is due. Without the file, everything is announced again.
 */
final class ScheduleFile {
  private static final String NAME = "announced";
  private static final long LAYOUT = 1;
  private static final int HEADER_BYTES = 4 * Long.BYTES;
  private static final int MOST_BLOCKS = 8 << 20;
  private static final long SECONDS_MASK = (1 << 17) - 1;
  private static final long DEFERRED = 1 << 17;
  private static final long KEY_MASK = ~(DEFERRED | SECONDS_MASK);

  private final Context context;
  private final Space space;
  private final Schedule schedule;
  private final StateFiles files;
  private final InstantSource clock;
  private long[] saved = {};
  private long savedAt;

  ScheduleFile(
      Context context, Space space, Schedule schedule, StateFiles files, InstantSource clock) {
    this.context = context;
    this.space = space;
    this.schedule = schedule;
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
  void restore(Held held) {
    if (saved.length == 0 || held.provideDue() > Schedule.INCLUDED) {
      return;
    }
    long key = fingerprint(held.key()) & KEY_MASK;
    int found = Arrays.binarySearch(saved, key);
    int at = found < 0 ? -found - 1 : found;
    if (at == saved.length || (saved[at] & KEY_MASK) != key) {
      return;
    }
    long due = Math.max(Schedule.INCLUDED, savedAt + SECONDS.toNanos(saved[at] & SECONDS_MASK));
    if ((saved[at] & DEFERRED) == 0) {
      held.provideDue(due);
    } else if (held.provideDue() != Schedule.INCLUDED) {
      held.provideDue(-due);
    }
  }

  void forgetLoaded() {
    saved = new long[0];
  }

  void save(Runnable done) {
    long now = context.now();
    long[] header = {
      LAYOUT,
      fingerprint(context.host.self().multihash()),
      clock.instant().getEpochSecond(),
      NANOSECONDS.toSeconds(Math.floorMod(now - schedule.cycleStart(), Schedule.CYCLE))
    };
    files.write(NAME, () -> encode(header, now), (unused, failure) -> done.run());
  }

  private void decode(ByteBuffer in) {
    if (in.getLong() != LAYOUT || in.getLong() != fingerprint(context.host.self().multihash())) {
      return;
    }
    long age = clock.instant().getEpochSecond() - in.getLong();
    // A clock that went back leaves the records' age unknown.
    if (age < 0) {
      return;
    }
    savedAt = context.now() - SECONDS.toNanos(Math.min(age, SECONDS_MASK));
    schedule.cycleStart(savedAt - SECONDS.toNanos(in.getLong() & SECONDS_MASK));
    saved = new long[in.remaining() / Long.BYTES];
    in.asLongBuffer().get(saved);
  }

  /** On the writer's thread, which the index's iterator and a block's getters allow. */
  private byte[] encode(long[] header, long now) {
    LongStream.Builder entries = LongStream.builder();
    space
        .iterator()
        .forEachRemaining(
            held -> {
              long due = held.provideDue();
              if (due != Schedule.NEW) {
                long left = NANOSECONDS.toSeconds(Math.max(0, Math.abs(due) - now));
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
    return key.fingerprint(LAYOUT);
  }
}
