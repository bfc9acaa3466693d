package io.startrail.node.dht;

import io.startrail.bitswap.Multihash;
import io.startrail.common.Futures;
import io.startrail.node.loop.Loop;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** Provides the node's own blocks a few at a time, and renews the records of those it still has. */
public final class Announcer {
  private static final int MAX_RUNNING = 16;
  private static final int MAX_KEYS = 65_536;
  private static final Duration CHECK_PERIOD = Duration.ofMinutes(1);

  private final Loop loop;
  private final DhtClient dht;
  private final Duration renewal;
  private final Predicate<Multihash> held;
  private final Map<Multihash, CompletableFuture<Void>> queue = new LinkedHashMap<>();
  private final Set<Multihash> announced = new LinkedHashSet<>();
  private int running;
  private long renewedAt;

  public Announcer(Loop loop, DhtClient dht, DhtSettings settings, Predicate<Multihash> held) {
    this.loop = loop;
    this.dht = dht;
    this.renewal = settings.renewal();
    this.held = held;
    loop.every(renewal.compareTo(CHECK_PERIOD) < 0 ? renewal : CHECK_PERIOD, this::renewIfDue);
  }

  public CompletableFuture<Void> provide(Multihash key) {
    if (queue.size() >= MAX_KEYS) {
      return CompletableFuture.failedFuture(
          new IOException(MAX_KEYS + " blocks are waiting to be provided"));
    }
    if (announced.add(key) && announced.size() > MAX_KEYS) {
      announced.remove(announced.iterator().next());
    }
    CompletableFuture<Void> result = queue.computeIfAbsent(key, k -> new CompletableFuture<>());
    loop.execute(this::advance);
    return result.copy();
  }

  /**
   * Provides the block unless that was done before. A failure is tried again at the next renewal.
   */
  @SuppressWarnings("FutureReturnValueIgnored")
  public void provideOnce(Multihash key) {
    if (!announced.contains(key)) {
      provide(key);
    }
  }

  private void advance() {
    while (running < MAX_RUNNING && !queue.isEmpty()) {
      Map.Entry<Multihash, CompletableFuture<Void>> next = queue.entrySet().iterator().next();
      CompletableFuture<Void> result = next.getValue();
      CompletableFuture<Void> provided = dht.provide(next.getKey());
      queue.remove(next.getKey());
      running++;
      Futures.forward(provided, result);
      Futures.after(
          provided,
          () -> {
            running--;
            loop.execute(this::advance);
          });
    }
  }

  private void renewIfDue() {
    if (loop.elapsed(renewedAt, renewal)) {
      renewedAt = loop.now();
      announced.removeIf(held.negate());
      announced.forEach(key -> queue.putIfAbsent(key, new CompletableFuture<>()));
      advance();
    }
  }
}
