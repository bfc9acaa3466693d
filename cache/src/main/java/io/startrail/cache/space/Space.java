package io.startrail.cache.space;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.settings.Settings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The index of held blocks, with their demand, pins and eviction order. One thread calls it, except
 * for {@link #get}. Times are the ticker's nanoseconds.
 */
public final class Space {
  private static final int PINS_CHECKED_PER_COOLING = 16_384;

  /** Below every other stamp. */
  private static final long RESTORED = Long.MIN_VALUE;

  private enum Arrival {
    NOT_FETCHED,
    FETCHED,
    PREFETCHED
  }

  private final Map<Multihash, Held> index = new ConcurrentHashMap<>();
  private final Popularity popularity;
  private final SplittableRandom random;

  // Every block is in exactly one heap.
  private final BlockHeap pinned = new BlockHeap();
  private final BlockHeap unpinned = new BlockHeap();
  private final BlockHeap unread = new BlockHeap();

  private Limits cap;
  private Limits watermark;
  private int nextPinToCheck;

  /** The seed keys the fingerprints, and must be secret from peers. */
  public Space(Settings settings, long seed) {
    popularity = new Popularity(settings, seed);
    random = new SplittableRandom(seed);
    cap = Limits.cap(settings);
    watermark = Limits.watermark(settings);
  }

  /** Keeps the counts unless the window's shape changed. A lower cap takes {@link #shrink}. */
  public void reconfigure(Settings settings, long now) {
    cap = Limits.cap(settings);
    watermark = Limits.watermark(settings);
    if (popularity.reconfigure(settings)) {
      pinned.restampBelow(0);
      unpinned.restampBelow(-pinned.blocks());
    }
    while (!watermark.allow(pinned.bytes(), pinned.blocks())) {
      setPinned(pinned.at(0), false);
    }
    cool(now);
  }

  /** Counts one request from a peer, given as a fingerprint, and returns the block's demand. */
  public int request(Multihash key, long peer, long now) {
    Held held = index.get(key);
    int count = popularity.count(key, peer, held != null, now);
    if (held != null) {
      held.idle = false;
      heapOf(held).restamp(held, stamp(held, now));
      if (!held.pinned && popularity.policy().popular(count, now)) {
        pinIfRoom(held);
      }
    }
    return count;
  }

  public int demand(Multihash key, long now) {
    return popularity.of(key, now);
  }

  /** Whether to fetch the block. Its size is not known yet, so it is taken to be average. */
  public boolean wanted(Multihash key, long now) {
    if (!popularity.admits(key, now) || index.containsKey(key)) {
      return false;
    }
    int size = (int) Math.max(1, Math.min(bytes(), cap.bytes()) / Math.max(1, blocks()));
    return victimsFor(key, size, Arrival.NOT_FETCHED, now) != null;
  }

  public @Nullable Held get(Multihash key) {
    return index.get(key);
  }

  /** Makes room for a block. Null, with nothing evicted, if it is held already or is refused. */
  public @Nullable Reservation reserve(Multihash key, int size, boolean prefetched, long now) {
    Arrival arrival = prefetched ? Arrival.PREFETCHED : Arrival.FETCHED;
    List<Held> victims = index.containsKey(key) ? null : victimsFor(key, size, arrival, now);
    if (victims == null) {
      return null;
    }
    victims.forEach(victim -> remove(victim.key()));
    Held held = new Held(key, size);
    held.unreadPrefetch = prefetched;
    held.stamp = stamp(held, now);
    add(held);
    if (!prefetched) {
      popularity.policy().admitted();
    }
    if (popularity.popular(key, now)) {
      pinIfRoom(held);
    }
    return new Reservation(held, victims);
  }

  /** Takes in a block found on disk, as the coldest, even above the cap. */
  public Held restore(Multihash key, int size) {
    Held held = index.get(key);
    if (held == null) {
      held = new Held(key, size);
      held.stamp = RESTORED;
      held.markReady();
      add(held);
    }
    return held;
  }

  /** Notes that a peer was sent the block, which may have been evicted since. */
  public void read(Held held) {
    held.timesServed = held.timesServed() + 1;
    if (held.equals(index.get(held.key()))) {
      heapOf(held).remove(held);
      held.unreadPrefetch = false;
      held.stamp = popularity.stamp(held.key());
      heapOf(held).add(held);
    }
  }

  public @Nullable Held remove(Multihash key) {
    Held held = index.remove(key);
    if (held != null) {
      heapOf(held).remove(held);
    }
    return held;
  }

  /** Evicts towards the cap, a bounded number of blocks at a time. */
  public List<Held> shrink(int most, long now) {
    Eviction eviction = new Eviction(cap, bytes(), blocks(), most);
    eviction.take(unread, this::oldestUnread, any -> true);
    eviction.take(unpinned, this::coldest, any -> true);
    eviction.victims().forEach(victim -> remove(victim.key()));
    return eviction.victims();
  }

  /** Unpins what is no longer popular. Each call checks a bounded number of pins, in turn. */
  public void cool(long now) {
    int checks = Math.min(pinned.blocks(), PINS_CHECKED_PER_COOLING);
    List<Held> cooled = new ArrayList<>();
    for (int i = 0; i < checks; i++) {
      nextPinToCheck = (nextPinToCheck + 1) % pinned.blocks();
      Held held = pinned.at(nextPinToCheck);
      if (!popularity.popular(held.key(), now)) {
        cooled.add(held);
      }
    }
    cooled.forEach(held -> setPinned(held, false));
    popularity.advance(now);
  }

  /** Weakly consistent: it survives changes. */
  public Iterator<Held> iterator() {
    return Collections.unmodifiableCollection(index.values()).iterator();
  }

  /** By demand, then by times served. */
  public List<Held> hottest(int limit, long now) {
    return Hottest.among(List.of(pinned, unpinned, unread), popularity, limit, now);
  }

  public long bytes() {
    return pinned.bytes() + unpinned.bytes() + unread.bytes();
  }

  public long pinnedBytes() {
    return pinned.bytes();
  }

  public long watermarkBytes() {
    return watermark.bytes();
  }

  public int blocks() {
    return pinned.blocks() + unpinned.blocks() + unread.blocks();
  }

  public int pinnedBlocks() {
    return pinned.blocks();
  }

  private @Nullable List<Held> victimsFor(Multihash key, int size, Arrival arrival, long now) {
    if (cap.allow(bytes() + size, blocks() + 1L)) {
      return List.of();
    }
    // Above a lowered cap, making room is left to shrink, which does it in bounded steps.
    if (!cap.allow(bytes(), blocks()) || !cap.allow(pinned.bytes() + size, pinned.blocks() + 1L)) {
      return null;
    }
    long stamp = popularity.stamp(key);
    boolean fetched = arrival != Arrival.NOT_FETCHED;
    boolean inDemand = arrival != Arrival.PREFETCHED && popularity.popular(key, now);
    Predicate<Held> outranked = victim -> inDemand || !popularity.popular(victim.key(), now);
    // Without a grace, each prefetched block of a file would evict the one before it.
    Predicate<Held> pastGrace =
        victim ->
            inDemand || arrival == Arrival.FETCHED || now - victim.stamp >= popularity.spanNanos();
    Predicate<Held> cheaper =
        victim -> popularity.policy().displaces(stamp, cap.cost(size), fetched, worth(victim));
    Eviction eviction = new Eviction(cap, bytes() + size, blocks() + 1L, Integer.MAX_VALUE);
    eviction.take(unread, this::oldestUnread, pastGrace.and(outranked));
    // Most one-off keys would lose even to a worthless block, which spares the search for one.
    if (popularity.policy().displaces(stamp, cap.cost(size), fetched, 0)) {
      eviction.take(unpinned, this::coldest, cheaper.and(outranked));
    }
    return eviction.madeRoom() ? eviction.victims() : null;
  }

  private Held oldestUnread() {
    return unread.at(0);
  }

  private Held coldest() {
    Held coldest = unpinned.at(0);
    double least = worth(coldest);
    for (int i = popularity.policy().evictionSamples(); i > 0; i--) {
      Held sample = unpinned.at(random.nextInt(unpinned.blocks()));
      double worth = worth(sample);
      if (worth < least) {
        coldest = sample;
        least = worth;
      }
    }
    return coldest;
  }

  private double worth(Held held) {
    return popularity.policy().worth(held.stamp, cap.cost(held.size()));
  }

  private long stamp(Held held, long now) {
    return held.unreadPrefetch ? now : popularity.stamp(held.key());
  }

  private void add(Held held) {
    index.put(held.key(), held);
    heapOf(held).add(held);
  }

  private void pinIfRoom(Held held) {
    if (watermark.allow(pinned.bytes() + held.size(), pinned.blocks() + 1L)) {
      setPinned(held, true);
    }
  }

  private void setPinned(Held held, boolean pin) {
    heapOf(held).remove(held);
    held.pinned = pin;
    heapOf(held).add(held);
  }

  private BlockHeap heapOf(Held held) {
    if (held.pinned) {
      return pinned;
    }
    return held.unreadPrefetch ? unread : unpinned;
  }
}
