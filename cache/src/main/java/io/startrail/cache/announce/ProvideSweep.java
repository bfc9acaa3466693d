package io.startrail.cache.announce;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.common.Backoff;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Announces a large batch of keys with few DHT walks.
 *
 * <p>Keys that are neighbours in the key space have the same closest servers. So the sweep sorts
 * the batch by position, and walks only where the {@link ServerMap} does not know the servers yet.
 * With 10,000 keys and 700 servers that takes about 100 walks, not 10,000. Records go out while it
 * walks on. A key that fails backs off, and comes again in a later batch.
 */
final class ProvideSweep {
  /**
   * Most of the closest 20, and one to spare. A reader asks all 20 and needs one, so the other
   * eight would add two thirds to the DHT's load and next to nothing to a key's chances.
   */
  static final int COPIES = 12;

  private static final int BATCH = 131_072;

  /** Each lane works through its own stretch of the key space, so their walks seldom overlap. */
  private static final int LANE_BITS = 3;

  private static final int LANES = 1 << LANE_BITS;
  private static final int KEYS_PER_TURN = 64;
  private static final int KEYS_ON_THEIR_WAY = 16_384;
  private static final int CALLS_AT_ONCE = 32;

  private final Loop loop;
  private final LiveSettings settings;
  private final LiveDenylist denylist;
  private final BlockIndex index;
  private final Schedule schedule;
  private final ServerMap map;
  private final DhtWalks walks;
  private final ProvideOutcomes outcomes;
  private final ProvideQueue queue;
  private final RecordSender sender;
  private final Backoff retries = new Backoff(Duration.ofMinutes(10));
  private final NavigableMap<Long, HeldBlock> batch = new TreeMap<>(Long::compareUnsigned);

  /** Keys whose records are on their way. */
  private final Set<Multihash> undecided = new HashSet<>();

  private final boolean[] walking = new boolean[LANES];
  private boolean begun;
  private long retryAt = Timings.NEVER;

  ProvideSweep(
      Loop loop,
      Host host,
      LiveSettings settings,
      LiveDenylist denylist,
      BlockIndex index,
      Dht dht,
      Schedule schedule,
      ServerMap map,
      DhtWalks walks,
      ProvideOutcomes outcomes,
      ProvideQueue queue) {
    this.loop = loop;
    this.settings = settings;
    this.denylist = denylist;
    this.index = index;
    this.schedule = schedule;
    this.map = map;
    this.walks = walks;
    this.outcomes = outcomes;
    this.queue = queue;
    sender = new RecordSender(loop, host, dht, COPIES, CALLS_AT_ONCE);
  }

  /** Keys that have not been given to a server yet. */
  int size() {
    return batch.size();
  }

  boolean isRetryDue() {
    return loop.now() >= retryAt;
  }

  /** Starts a new batch. Its keys wait for {@link #begin}. */
  void open() {
    begun = false;
    if (isRetryDue()) {
      retryAt = Timings.NEVER;
      // The servers that failed may be gone, or back.
      map.clear();
    } else if (retryAt == Timings.NEVER && undecided.isEmpty()) {
      retries.reset();
    }
  }

  void add(HeldBlock held) {
    Multihash key = held.key();
    if (queue.isRoot(key)) {
      queue.add(key, ProvideQueue.ROOT);
    } else if (batch.size() < BATCH && !queue.contains(key) && !undecided.contains(key)) {
      batch.put(Prefix.positionOf(key), held);
    }
  }

  void begin() {
    begun = true;
  }

  void flush() {
    if (!walks.isUp()) {
      batch.clear();
    } else if (begun && !walks.areSupported()) {
      while (!batch.isEmpty() && !queue.isFull()) {
        queue.add(batch.pollFirstEntry().getValue().key(), 0);
      }
    } else if (begun) {
      for (int lane = 0; lane < LANES && !batch.isEmpty(); lane++) {
        advance(lane);
      }
    }
    sender.flush();
  }

  private void advance(int lane) {
    Prefix stretch = Prefix.of((long) lane << (Long.SIZE - LANE_BITS), LANE_BITS);
    NavigableMap<Long, HeldBlock> keys = batch.subMap(stretch.first(), true, stretch.last(), true);
    int window = settings.tableSize(KEYS_ON_THEIR_WAY);
    for (int i = 0; i < KEYS_PER_TURN; i++) {
      Map.Entry<Long, HeldBlock> next = keys.firstEntry();
      if (next == null || walking[lane] || sender.keys() >= window) {
        return;
      }
      long position = next.getKey();
      ClosestServers closest = map.closestTo(position);
      ServerMap.Range gap = map.gap(position, closest);
      if (gap == null) {
        deliver(position, closest);
      } else {
        // A gap is a range of keys whose servers are unknown. A lookup of a queued key inside it
        // finds more of them than a lookup at its edge.
        Map.Entry<Long, HeldBlock> inGap =
            batch.subMap(gap.first(), true, gap.last(), true).firstEntry();
        walk(lane, inGap == null ? next : inGap);
      }
    }
    // More is waiting, so the loop must take another turn even if no event comes.
    loop.post(() -> {});
  }

  private void walk(int lane, Map.Entry<Long, HeldBlock> to) {
    walking[lane] = true;
    walks.to(
        to.getValue().key(),
        found -> {
          walking[lane] = false;
          if (found != null) {
            deliver(to.getKey(), found);
          } else if (walks.areSupported()) {
            batch.remove(to.getKey());
            onFailed(to.getValue(), null);
          }
        });
  }

  private void deliver(long position, ClosestServers closest) {
    HeldBlock held = batch.remove(position);
    if (held == null || !isStillDue(held)) {
      return;
    }
    undecided.add(held.key());
    sender.provide(
        held.key(),
        closest,
        announced -> {
          undecided.remove(held.key());
          if (announced) {
            schedule.announcedInSweep(held, position);
            outcomes.onAnnounced(closest);
          } else {
            onFailed(held, closest);
          }
        });
  }

  /** Keys that fail together share one back-off, so that their retry shares its walks too. */
  private void onFailed(HeldBlock held, @Nullable ClosestServers closest) {
    if (retryAt == Timings.NEVER) {
      retryAt = loop.now() + retries.fail();
    }
    schedule.retryAt(held, retryAt);
    outcomes.onFailed(closest);
  }

  private boolean isStillDue(HeldBlock held) {
    Multihash key = held.key();
    return held.equals(index.get(key))
        && schedule.isDue(held)
        && !queue.contains(key)
        && !denylist.denies(key);
  }
}
