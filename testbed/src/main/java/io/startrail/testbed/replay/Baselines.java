package io.startrail.testbed.replay;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.startrail.testbed.replay.Score.Outcome;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** The caches that a policy is measured against. */
final class Baselines {
  private static final int NEVER = Integer.MAX_VALUE;

  private Baselines() {}

  static Score lru(Trace trace, Capacity capacity) {
    Set<Integer> oldestFirst = new LinkedHashSet<>();
    AtomicLong used = new AtomicLong();
    return Score.of(
        trace,
        request -> {
          int cost = capacity.cost(trace, request.key());
          if (cost > capacity.amount()) {
            return Outcome.FETCHED;
          }
          boolean hit = oldestFirst.remove(request.key());
          oldestFirst.add(request.key());
          used.addAndGet(hit ? 0 : cost);
          while (used.get() > capacity.amount()) {
            int oldest = oldestFirst.iterator().next();
            oldestFirst.remove(oldest);
            used.addAndGet(-capacity.cost(trace, oldest));
          }
          return hit ? Outcome.HIT : Outcome.FETCHED;
        });
  }

  static Score caffeine(Trace trace, Capacity capacity) {
    Caffeine<Object, Object> builder = Caffeine.newBuilder().executor(Runnable::run);
    Cache<Integer, Boolean> cache =
        capacity.inBytes()
            ? builder
                .maximumWeight(capacity.amount())
                .<Integer, Boolean>weigher((key, held) -> trace.sizeOf(key))
                .build()
            : builder.maximumSize(capacity.amount()).build();
    return Score.of(
        trace,
        request -> {
          if (cache.getIfPresent(request.key()) != null) {
            return Outcome.HIT;
          }
          cache.put(request.key(), true);
          return Outcome.FETCHED;
        });
  }

  /**
   * Belady's rule: give up the block whose next request is furthest off. That may be the newcomer,
   * which then is not fetched, so no policy can have more hits in the same number of blocks.
   */
  static Score clairvoyant(Trace trace, Capacity capacity) {
    int[] nextRequests = nextRequests(trace);
    // A held block is known by the position of its next request.
    TreeSet<Integer> awaited = new TreeSet<>();
    AtomicLong used = new AtomicLong();
    PrimitiveIterator.OfInt positions = IntStream.range(0, nextRequests.length).iterator();
    return Score.of(
        trace,
        request -> {
          int position = positions.nextInt();
          int next = nextRequests[position];
          int cost = capacity.cost(trace, request.key());
          boolean hit = awaited.remove(position);
          used.addAndGet(hit ? -cost : 0);
          if (next != NEVER && cost <= capacity.amount()) {
            awaited.add(next);
            used.addAndGet(cost);
          }
          while (used.get() > capacity.amount()) {
            int furthest = awaited.last();
            awaited.remove(furthest);
            used.addAndGet(-capacity.cost(trace, trace.requests().get(furthest).key()));
          }
          if (hit) {
            return Outcome.HIT;
          }
          return awaited.contains(next) ? Outcome.FETCHED : Outcome.PASSED_OVER;
        });
  }

  private static int[] nextRequests(Trace trace) {
    int[] next = new int[trace.requests().size()];
    int[] upcoming = new int[trace.keys()];
    Arrays.fill(upcoming, NEVER);
    for (int position = next.length - 1; position >= 0; position--) {
      int key = trace.requests().get(position).key();
      next[position] = upcoming[key];
      upcoming[key] = position;
    }
    return next;
  }
}
