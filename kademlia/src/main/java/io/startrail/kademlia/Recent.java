package io.startrail.kademlia;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A map that forgets the entry that was put longest ago once it is full. */
final class Recent<K, V> {
  private final int capacity;
  private final Map<K, V> oldestFirst = new LinkedHashMap<>();

  Recent(int capacity) {
    this.capacity = capacity;
  }

  void put(K key, V value) {
    oldestFirst.remove(key);
    oldestFirst.put(key, value);
    if (oldestFirst.size() > capacity) {
      oldestFirst.remove(oldestFirst.keySet().iterator().next());
    }
  }

  @Nullable V get(K key) {
    return oldestFirst.get(key);
  }

  void remove(K key) {
    oldestFirst.remove(key);
  }

  /** A view, which changes the map when it is changed. */
  Collection<V> values() {
    return oldestFirst.values();
  }
}
