package io.startrail.testbed.jmh;

import io.startrail.popularity.WindowShape;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The baseline: a hopping window made of one ConcurrentHashMap per sample. It gives the same
 * answers as the real one, in one lookup per sample, and has no bound on memory.
 */
final class MapWindow {
  private static final class Tally {
    private int requests;
  }

  private final WindowShape shape;
  private final List<Map<Long, Tally>> requests = new ArrayList<>();
  private final List<Map<Long, Set<Long>>> peers = new ArrayList<>();
  private long hop;
  private int current;

  MapWindow(WindowShape shape) {
    this.shape = shape;
    for (int sample = 0; sample < shape.samples(); sample++) {
      requests.add(new ConcurrentHashMap<>());
      peers.add(new ConcurrentHashMap<>());
    }
  }

  int count(long key, long peer, long now) {
    while (now >= (hop + 1) * shape.hopNanos()) {
      current = (int) (++hop % shape.samples());
      requests.get(current).clear();
      peers.get(current).clear();
    }
    return shape.distinctPeers() ? countPeer(key, peer) : countRequest(key);
  }

  private int countRequest(Long key) {
    int demand = ++requests.get(current).computeIfAbsent(key, unseen -> new Tally()).requests;
    for (int sample = 0; sample < requests.size(); sample++) {
      Tally earlier = sample == current ? null : requests.get(sample).get(key);
      demand += earlier == null ? 0 : earlier.requests;
    }
    return demand;
  }

  /**
   * Counts the key's distinct askers. Each is kept only in its latest sample, so the sets' sizes
   * can be added.
   */
  private int countPeer(Long key, Long peer) {
    Set<Long> askers = peers.get(current).computeIfAbsent(key, unseen -> new HashSet<>(2));
    boolean moved = askers.add(peer);
    int demand = askers.size();
    for (int sample = 0; sample < peers.size(); sample++) {
      Set<Long> earlier = sample == current ? null : peers.get(sample).get(key);
      if (earlier != null) {
        moved = moved && !earlier.remove(peer);
        demand += earlier.size();
      }
    }
    return demand;
  }
}
