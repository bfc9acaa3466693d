package io.startrail.cache.announce;

import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.port.Dht;
import io.startrail.cache.run.Loop;
import io.startrail.common.Lru;
import java.util.Map;

/**
 * When each key's provider record is due in one DHT, in the ticker's seconds. To save a map, a
 * block carries that time itself, in this DHT's half of {@link HeldBlock#provideDue}. The value is
 * one of:
 *
 * <ul>
 *   <li>{@link #NEW}: nothing has been decided, and the next sweep announces it;
 *   <li>{@link #INCLUDED}: the next sweep announces it, and it can no longer be deferred;
 *   <li>a later time: its record is to be renewed, or tried again, then;
 *   <li>a negated time: it is deferred, and announced after that time if it has been served.
 * </ul>
 */
final class Schedule {
  static final int NEW = 0;
  static final int INCLUDED = 1;

  /** Kubo's interval. Servers keep a record for 48 hours. */
  static final int CYCLE = (int) HOURS.toSeconds(22);

  /** The keys of one slot are neighbours and fall due together, so they share their walks. */
  private static final int SLOT_BITS = 7;

  private static final int SOONEST_RENEWAL = (int) HOURS.toSeconds(1);
  private static final int UNHELD_ROOTS = 4096;

  private final Loop loop;
  private final BlockIndex index;
  private final int shift;

  /** The times of announced keys that are not in the index. */
  private final Map<Multihash, Integer> dueBeforeHeld = new Lru<>(UNHELD_ROOTS);

  private int cycleStart;
  private long changes;

  Schedule(Loop loop, BlockIndex index, Dht dht) {
    this.loop = loop;
    this.index = index;
    shift = dht == Dht.PUBLIC ? 0 : Integer.SIZE;
  }

  int now() {
    return (int) NANOSECONDS.toSeconds(loop.now());
  }

  /** From any thread. */
  int get(HeldBlock held) {
    return (int) (held.provideDue() >> shift);
  }

  void set(HeldBlock held, int due) {
    long others = held.provideDue() & ~(0xffffffffL << shift);
    held.provideDue(others | (Integer.toUnsignedLong(due) << shift));
    changes++;
  }

  int due(Multihash key) {
    HeldBlock held = index.get(key);
    return held == null ? dueBeforeHeld.getOrDefault(key, NEW) : due(held);
  }

  boolean isDeferred(HeldBlock held) {
    return due(held) < 0;
  }

  boolean isDue(HeldBlock held) {
    if (held.isWithheld()) {
      return false;
    }
    int due = due(held);
    return due < 0 ? held.timesServed() > 0 && -due <= now() : !isAhead(due);
  }

  /** Whether the key has a fresh record, or is backing off after a failure. */
  boolean isDueLater(Multihash key) {
    return isAhead(due(key));
  }

  void defer(HeldBlock held) {
    if (get(held) == NEW) {
      set(held, -(now() + CYCLE));
    }
  }

  /** Returns whether the block was not yet waiting for the sweep, and now is. */
  boolean include(HeldBlock held) {
    boolean change = get(held) <= NEW;
    if (change) {
      set(held, INCLUDED);
    }
    return change;
  }

  /** Makes a key due whose record cannot be relied on. */
  void distrust(Multihash key) {
    dueBeforeHeld.remove(key);
    HeldBlock held = index.get(key);
    if (held != null && get(held) > INCLUDED) {
      set(held, INCLUDED);
    }
  }

  void announcedAlone(Multihash key) {
    HeldBlock held = index.get(key);
    if (held == null) {
      dueBeforeHeld.put(key, now() + CYCLE);
    } else {
      set(held, now() + CYCLE);
    }
  }

  /**
   * Renewals move through the key space once per cycle, so a key halfway along is renewed 11 hours
   * into each, together with its neighbours.
   */
  void announcedInSweep(HeldBlock held, long position) {
    long slot = cycleStart + (position >>> (Long.SIZE - SLOT_BITS)) * (CYCLE >> SLOT_BITS);
    int soonest = now() + SOONEST_RENEWAL;
    set(held, soonest + Math.floorMod(slot - soonest, CYCLE));
  }

  void retryAt(HeldBlock held, long nanos) {
    if (isDue(held)) {
      set(held, Math.max(INCLUDED, (int) NANOSECONDS.toSeconds(nanos)));
    }
  }

  int cycleStart() {
    return cycleStart;
  }

  void cycleStart(int time) {
    cycleStart = time;
  }

  /** Grows whenever there is something new to save. */
  long changes() {
    return changes;
  }

  /** Moves onto a block the record that was made for it while it was being downloaded. */
  void adoptEarlyRecord(HeldBlock held) {
    Integer early = dueBeforeHeld.isEmpty() ? null : dueBeforeHeld.remove(held.key());
    if (early != null && early > get(held)) {
      set(held, early);
    }
  }

  private int due(HeldBlock held) {
    int due = get(held);
    return due > INCLUDED ? due : dueBeforeHeld.getOrDefault(held.key(), due);
  }

  private boolean isAhead(int due) {
    return due > INCLUDED && due > now();
  }
}
