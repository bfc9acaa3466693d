package io.startrail.testbed.replay;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** The caches that a policy is measured against. */
final class Baselines {
  private static final int NEVER = Integer.MAX_VALUE;

  private Baselines() {}

  static Score lru(Trace trace, int capacity) {
    Set<Integer> oldestFirst = new LinkedHashSet<>();
    return Score.of(
        trace,
        request -> {
          boolean hit = oldestFirst.remove(request.key());
          oldestFirst.add(request.key());
          if (oldestFirst.size() > capacity) {
            oldestFirst.remove(oldestFirst.iterator().next());
          }
          return hit ? Outcome.HIT : Outcome.FETCHED;
        });
  }

  static Score caffeine(Trace trace, int capacity) {
    Cache<Integer, Boolean> cache =
        Caffeine.newBuilder().executor(Runnable::run).maximumSize(capacity).build();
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
   * which then is not fetched, so no policy can have more hits.
   */
  static Score clairvoyant(Trace trace, int capacity) {
    int[] nextRequests = nextRequests(trace);
    // A held block is known by the position of its next request.
    TreeSet<Integer> awaited = new TreeSet<>();
    PrimitiveIterator.OfInt positions = IntStream.range(0, nextRequests.length).iterator();
    return Score.of(
        trace,
        request -> {
          int position = positions.nextInt();
          int next = nextRequests[position];
          boolean hit = awaited.remove(position);
          if (next != NEVER) {
            awaited.add(next);
          }
          if (awaited.size() > capacity) {
            awaited.pollLast();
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
