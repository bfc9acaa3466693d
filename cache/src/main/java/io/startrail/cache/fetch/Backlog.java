package io.startrail.cache.fetch;

import io.startrail.bitswap.Multihash;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Orders that wait to start: most demanded first, then oldest, so prefetches come last. */
final class Backlog {
  private static final int CAPACITY = 2048;

  private record Place(Order order, long serial) {}

  private final Map<Multihash, Place> places = new HashMap<>();
  private final NavigableSet<Place> line =
      new TreeSet<>(
          Comparator.<Place>comparingInt(place -> -place.order().demand())
              .thenComparingLong(Place::serial));
  private long serial;

  boolean contains(Multihash key) {
    return places.containsKey(key);
  }

  int size() {
    return places.size();
  }

  /** Returns the order that this one pushed out, which may be itself. */
  @Nullable Order add(Order order) {
    Place earlier = places.get(order.key());
    Place place = new Place(order, serial++);
    if (earlier != null) {
      line.remove(earlier);
      place = new Place(earlier.order().merge(order), earlier.serial());
    }
    places.put(order.key(), place);
    line.add(place);
    return places.size() > CAPACITY ? take(line.last()) : null;
  }

  List<Order> removeIf(Predicate<Order> unwanted) {
    return List.copyOf(line).stream()
        .filter(place -> unwanted.test(place.order()))
        .map(this::take)
        .toList();
  }

  Order takeFirst() {
    return take(line.first());
  }

  private Order take(Place place) {
    line.remove(place);
    places.remove(place.order().key());
    return place.order();
  }
}
