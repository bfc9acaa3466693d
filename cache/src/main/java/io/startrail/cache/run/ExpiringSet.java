package io.startrail.cache.run;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A bounded set that the loop writes and hooks read. Members lapse unless they are added again. */
public final class ExpiringSet<K> {
  private final int capacity;
  private final long lifetime;
  private final Set<K> members = ConcurrentHashMap.newKeySet();
  private final Map<K, Long> expiries = new LinkedHashMap<>(16, 0.75f, true);

  public ExpiringSet(int capacity, long lifetime) {
    this.capacity = capacity;
    this.lifetime = lifetime;
  }

  public boolean contains(K key) {
    return members.contains(key);
  }

  public void add(K key, long now) {
    if (expiries.put(key, now + lifetime) == null) {
      members.add(key);
      expire(now);
    }
  }

  public void expire(long now) {
    Iterator<Map.Entry<K, Long>> oldestFirst = expiries.entrySet().iterator();
    while (oldestFirst.hasNext()) {
      Map.Entry<K, Long> entry = oldestFirst.next();
      if (entry.getValue() > now && expiries.size() <= capacity) {
        return;
      }
      members.remove(entry.getKey());
      oldestFirst.remove();
    }
  }
}
