package io.startrail.cache.announce;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Lru;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * When each key's provider record is due. A held block carries that in {@link Held#provideDue}:
 * {@link #NEW}, {@link #INCLUDED}, the time at which its record needs renewing or, negated, the
 * time until which it is deferred.
 */
final class Schedule {
  static final long NEW = 0;
  static final long INCLUDED = 1;

  /** Kubo's interval. Servers keep a record for 48 hours. */
  static final long CYCLE = TimeUnit.HOURS.toNanos(22);

  /** The keys of one slot are neighbours and fall due together, so they share their walks. */
  private static final int SLOT_BITS = 7;

  private static final long SOONEST_RENEWAL = TimeUnit.HOURS.toNanos(1);
  private static final int UNHELD_ROOTS = 4096;

  private final Context context;
  private final Space space;
  private final Map<Multihash, Long> dueBeforeHeld = new Lru<>(UNHELD_ROOTS);
  private long cycleStart;
  private long changes;

  Schedule(Context context, Space space) {
    this.context = context;
    this.space = space;
  }

  boolean isDeferred(Held held) {
    return due(held) < 0;
  }

  boolean isDue(Held held) {
    long due = due(held);
    return due < 0 ? held.timesServed() > 0 && -due <= context.now() : !isFresh(due);
  }

  boolean hasFreshRecord(Multihash key) {
    Held held = space.get(key);
    return isFresh(held == null ? dueBeforeHeld.getOrDefault(key, NEW) : due(held));
  }

  void defer(Held held) {
    if (held.provideDue() == NEW) {
      held.provideDue(-(context.now() + CYCLE));
      changes++;
    }
  }

  /** Returns whether the block was not yet waiting for the sweep, and now is. */
  boolean include(Held held) {
    boolean change = held.provideDue() <= NEW;
    if (change) {
      held.provideDue(INCLUDED);
    }
    return change;
  }

  void announcedAlone(Multihash key) {
    Held held = space.get(key);
    if (held == null) {
      dueBeforeHeld.put(key, context.now() + CYCLE);
    } else {
      held.provideDue(context.now() + CYCLE);
      changes++;
    }
  }

  /** The renewal comes when the cycle, which crosses the key space evenly, is at this position. */
  void announcedInSweep(Held held, long position) {
    long slot = cycleStart + (position >>> (Long.SIZE - SLOT_BITS)) * (CYCLE >> SLOT_BITS);
    long soonest = context.now() + SOONEST_RENEWAL;
    held.provideDue(soonest + Math.floorMod(slot - soonest, CYCLE));
    changes++;
  }

  long cycleStart() {
    return cycleStart;
  }

  void cycleStart(long time) {
    cycleStart = time;
  }

  /** Grows whenever there is something new to save. */
  long changes() {
    return changes;
  }

  /** Moves onto a block the record that was made for it while it was being downloaded. */
  void adoptEarlyRecord(Held held) {
    Long early = dueBeforeHeld.isEmpty() ? null : dueBeforeHeld.remove(held.key());
    if (early != null && early > held.provideDue()) {
      held.provideDue(early);
      changes++;
    }
  }

  private long due(Held held) {
    long due = held.provideDue();
    return due > INCLUDED ? due : dueBeforeHeld.getOrDefault(held.key(), due);
  }

  private boolean isFresh(long due) {
    return due > INCLUDED && due > context.now();
  }
}
