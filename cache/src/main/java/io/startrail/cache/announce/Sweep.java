package io.startrail.cache.announce;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Reach;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Announces a batch region by region: a few walks find a region's servers, and each server then
 * gets all of its keys. What fails stays due, and comes back in a later batch.
 */
final class Sweep {
  private static final int BATCH = 131_072;

  /** Each lane works through its own stretch of the key space, so no two explore one region. */
  private static final int LANES = 4;

  /**
   * Bounds a turn of the loop, and the harm of a walk that stopped short of the closest servers.
   */
  private static final int KEYS_PER_ROUND = 2048;

  /** Exploring a region takes about this many walks, so fewer keys are cheaper one by one. */
  private static final int WORTH_EXPLORING = 3;

  private final Context context;
  private final Space space;
  private final Schedule schedule;
  private final ProvideQueue queue;
  private final Pause pause;
  private final NavigableMap<Long, Held> batch = new TreeMap<>(Long::compareUnsigned);
  private final boolean[] busy = new boolean[LANES];
  private int rounds;
  private boolean begun;
  private boolean hostLacksRegions;

  Sweep(Context context, Space space, Schedule schedule, ProvideQueue queue) {
    this.context = context;
    this.space = space;
    this.schedule = schedule;
    this.queue = queue;
    this.pause = new Pause(context);
  }

  boolean isIdle() {
    return batch.isEmpty() && rounds == 0;
  }

  int size() {
    return batch.size();
  }

  /** Gathers the next batch, which waits for {@link #begin}. */
  void add(Held held) {
    begun = false;
    if (batch.size() < BATCH && !queue.contains(held.key())) {
      batch.put(Prefix.positionOf(held.key()), held);
    }
  }

  void begin() {
    begun = true;
  }

  void flush() {
    if (!begun || batch.isEmpty()) {
      return;
    }
    if (hostLacksRegions) {
      while (!batch.isEmpty() && !queue.isFull()) {
        queue.add(batch.pollFirstEntry().getValue().key(), 0);
      }
      return;
    }
    for (int lane = 0; lane < LANES && !pause.isOn(); lane++) {
      Prefix stretch = Prefix.of((long) lane << (Long.SIZE - 2), 2);
      Map.Entry<Long, Held> next = busy[lane] ? null : keysIn(stretch).firstEntry();
      if (next != null && pause.checkConnected()) {
        new Round(lane, next.getKey()).start(next.getValue().key());
      }
    }
  }

  private NavigableMap<Long, Held> keysIn(Prefix prefix) {
    return batch.subMap(prefix.first(), true, prefix.last(), true);
  }

  private boolean isStillDue(Held held) {
    return held.equals(space.get(held.key()))
        && schedule.isDue(held)
        && !context.denies(held.key());
  }

  /** A table with more servers than a walk found shows that the walk was cut short. */
  private boolean isCutShort(List<Provider> found) {
    Reach reach = found.size() < Region.REPLICAS ? context.host.reach() : null;
    return reach != null && reach.routingTable() >= 2 * Region.REPLICAS;
  }

  private static boolean isUnsupported(@Nullable Throwable failure) {
    return failure instanceof UnsupportedOperationException
        || (failure != null && failure.getCause() instanceof UnsupportedOperationException);
  }

  /** One region, from the first walk to the last server's answer. */
  private final class Round {
    private final int lane;
    private final long position;

    Round(int lane, long position) {
      this.lane = lane;
      this.position = position;
    }

    void start(Multihash key) {
      busy[lane] = true;
      rounds++;
      walk(
          key,
          found -> {
            Region region = new Region(position, found);
            long keys = keysIn(region.prefix()).keySet().stream().limit(WORTH_EXPLORING).count();
            if (isCutShort(found) || (keys < WORTH_EXPLORING && found.size() >= Region.REPLICAS)) {
              deliverFirstKey(region);
            } else {
              explore(region);
            }
          });
    }

    private void explore(Region region) {
      Multihash target = region.nextTarget();
      if (target == null) {
        deliver(region, region.prefix());
        return;
      }
      walk(
          target,
          found -> {
            if (isCutShort(found)) {
              deliverFirstKey(region);
            } else {
              region.onWalk(Prefix.positionOf(target), found);
              explore(region);
            }
          });
    }

    private void deliverFirstKey(Region region) {
      deliver(region, Prefix.of(position, Long.SIZE));
    }

    private void walk(Multihash target, Consumer<List<Provider>> then) {
      context.loop.call(
          () -> context.host.closestPeers(target.toBytes()),
          ProvideQueue.WALK_TIMEOUT,
          (found, failure) -> {
            if (isUnsupported(failure)) {
              hostLacksRegions = true;
              end();
              return;
            }
            context.stats.count(Event.ANNOUNCE_WALKS);
            if (found == null || found.isEmpty()) {
              context.stats.count(Event.PROVIDE_FAILED);
              batch.remove(position);
              pause.onFailure();
              end();
            } else {
              then.accept(found);
            }
          });
    }

    private void deliver(Region region, Prefix prefix) {
      Map<Long, Held> blocks = new HashMap<>();
      Map<Provider, List<Multihash>> keysOf = new LinkedHashMap<>();
      Iterator<Map.Entry<Long, Held>> entries = keysIn(prefix).entrySet().iterator();
      for (int i = 0; i < KEYS_PER_ROUND && entries.hasNext(); i++) {
        Map.Entry<Long, Held> entry = entries.next();
        Held held = entry.getValue();
        if (isStillDue(held)) {
          blocks.put(entry.getKey(), held);
          for (Provider server : region.closestTo(entry.getKey())) {
            keysOf.computeIfAbsent(server, none -> new ArrayList<>()).add(held.key());
          }
        }
        entries.remove();
      }
      Delivery.start(context, keysOf, taken -> onDelivered(blocks, taken));
    }

    private void onDelivered(Map<Long, Held> blocks, Set<Multihash> taken) {
      blocks.forEach(
          (at, held) -> {
            if (taken.contains(held.key())) {
              schedule.announcedInSweep(held, at);
            }
          });
      context.stats.add(Event.PROVIDED, taken.size());
      context.stats.add(Event.PROVIDE_FAILED, blocks.size() - taken.size());
      if (!taken.isEmpty()) {
        pause.onSuccess();
      } else if (!blocks.isEmpty()) {
        pause.onFailure();
      }
      end();
    }

    private void end() {
      busy[lane] = false;
      rounds--;
    }
  }
}
