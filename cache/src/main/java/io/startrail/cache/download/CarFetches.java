package io.startrail.cache.download;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.admit.Order;
import io.startrail.cache.peers.Gateway;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.store.Store;
import io.startrail.common.Lru;
import io.startrail.retrieval.Retrieval;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Saves requests to gateways where many small blocks are wanted. When a site wants a block and its
 * siblings, their parent's CAR is asked for. It runs ahead of the site's walk, which then finds its
 * blocks in the {@link ReadAhead}.
 *
 * <p>Both go through a directory in the order of its links, so a CAR of any size passes through a
 * small buffer. Where the two part ways, the buffer fills with blocks that are not wanted yet, and
 * the CAR is given up.
 */
final class CarFetches {
  /** Fewer than the client's connections to a server, so that single blocks always find one. */
  private static final int MOST_AT_A_GATEWAY = 6;

  private static final int MOST = 24;
  private static final int LINKS = 32_768;
  private static final int REMEMBERED_PARENTS = 1024;

  private final Loop loop;
  private final LiveSettings settings;
  private final Stats stats;
  private final Store store;
  private final Retrieval retrieval;
  private final ReadAhead ahead;
  private final List<CarFetch> running = new ArrayList<>();

  /** Those that a want has waited for since the last flush. */
  private final Set<CarFetch> awaited = new HashSet<>();

  private final Map<Multihash, Long> consideredAt = new Lru<>(REMEMBERED_PARENTS);
  private long movedAt;

  CarFetches(
      Loop loop,
      LiveSettings settings,
      Stats stats,
      Store store,
      Retrieval retrieval,
      ReadAhead ahead) {
    this.loop = loop;
    this.settings = settings;
    this.stats = stats;
    this.store = store;
    this.retrieval = retrieval;
    this.ahead = ahead;
  }

  /** Null unless a CAR has brought the block. */
  byte @Nullable [] take(Multihash key) {
    byte[] data = ahead.take(key);
    movedAt = data == null ? movedAt : loop.now();
    return data;
  }

  /** Returns whether the block is to wait for a CAR, which this may start. Ask again each turn. */
  boolean awaitOrStart(Gateway gateway, Order order) {
    Multihash parent = order.placement().parent();
    if (parent == null) {
      return false;
    }
    List<CarFetch> there =
        running.stream().filter(car -> car.gateway.equals(gateway) && !car.isOver()).toList();
    for (CarFetch car : there) {
      if (car.isToBring(order.key(), parent)) {
        awaited.add(car);
        return true;
      }
    }
    if (!order.withSiblings() || !mayStart(gateway, parent)) {
      return false;
    }
    if (there.size() >= MOST_AT_A_GATEWAY) {
      return true;
    }
    consideredAt.put(parent, loop.now());
    CarFetch car = new CarFetch(loop, stats, store, retrieval, ahead, gateway, parent);
    running.add(car);
    car.start();
    return !car.isOver();
  }

  void flush() {
    boolean unwanted = ahead.expire();
    if (!ahead.isFull()) {
      movedAt = loop.now();
    }
    boolean jammed = loop.now() - movedAt > Timings.CAR_JAM;
    int linksLeft = settings.tableSize(LINKS);
    for (CarFetch car : running) {
      linksLeft -= car.linksKept();
      if (car.isPaused() && (unwanted || (jammed && awaited.contains(car)))) {
        // Once the buffer has drained, a second CAR may be worth it for what is left.
        consideredAt.remove(car.top);
        car.stop();
      } else if (linksLeft < 0) {
        car.stop();
      } else if (!ahead.isFull()) {
        car.resume();
      }
    }
    running.removeIf(CarFetch::isOver);
    awaited.clear();
  }

  private boolean mayStart(Gateway gateway, Multihash parent) {
    Long earlier = consideredAt.get(parent);
    return (earlier == null || loop.now() - earlier >= Timings.NO_CARS)
        && gateway.mayBeAskedForCars(loop.now())
        && running.size() < MOST
        && !ahead.isHalfFull()
        && !store.isBusyReading();
  }
}
