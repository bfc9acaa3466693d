package io.startrail.cache.peers;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.RouterEntry;
import io.startrail.cache.text.Failures;
import io.startrail.common.Lru;
import io.startrail.names.Name;
import io.startrail.retrieval.Retrieval;
import io.startrail.retrieval.RoutedProvider;
import io.startrail.retrieval.client.ScopedUrl;
import io.startrail.retrieval.client.StatusException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Asks the routers that the config names. Every callback runs in a later turn of the loop. */
public final class DelegatedRouters {
  /** What the routers had for an IPNS name, and what went wrong at each that failed. */
  public record Records(List<byte[]> values, int answers, List<String> failures) {}

  /** Half of what the DHT may give, as a router's records are seldom stale. */
  private static final int PROVIDERS = 10;

  private static final int MOST_RESTING = 16;

  private final Loop loop;
  private final LiveSettings settings;
  private final Stats stats;
  private final Retrieval retrieval;
  private final Map<ScopedUrl, Long> restsUntil = new Lru<>(MOST_RESTING);

  public DelegatedRouters(Loop loop, LiveSettings settings, Stats stats, Retrieval retrieval) {
    this.loop = loop;
    this.settings = settings;
    this.stats = stats;
    this.retrieval = retrieval;
  }

  List<ScopedUrl> forProviders() {
    return settings.get(Options.DELEGATED_ROUTERS).stream()
        .filter(RouterEntry::hasProviders)
        .map(RouterEntry::url)
        .toList();
  }

  /** {@code onEnd} gets the failure, if any. Returns an action that cancels the request. */
  Runnable findProviders(
      ScopedUrl router,
      Multihash key,
      Consumer<RoutedProvider> onFound,
      Consumer<@Nullable Throwable> onEnd) {
    Consumer<RoutedProvider> onLoop = one -> loop.post(() -> onFound.accept(one));
    return ask(
        router,
        () -> retrieval.providers(router, key, PROVIDERS, onLoop),
        (unused, failure) -> onEnd.accept(failure));
  }

  /** Asks all at once. With no router to ask, it is done at once. */
  public void findRecords(Name.Key name, Consumer<byte[]> onValue, Consumer<Records> done) {
    List<RouterEntry> routers =
        settings.get(Options.DELEGATED_ROUTERS).stream().filter(RouterEntry::hasNames).toList();
    List<byte[]> values = new ArrayList<>();
    List<ScopedUrl> answered = new ArrayList<>();
    List<String> failures = new ArrayList<>();
    Runnable endIfLast =
        () -> {
          if (answered.size() + failures.size() == routers.size()) {
            done.accept(new Records(values, answered.size(), failures));
          }
        };
    for (RouterEntry router : routers) {
      ask(
          router.url(),
          () -> retrieval.ipnsRecords(router.url(), name),
          (found, failure) -> {
            if (found == null) {
              failures.add("the router " + router.url() + " failed: " + Failures.describe(failure));
            } else {
              answered.add(router.url());
              values.addAll(found);
              found.forEach(onValue);
            }
            endIfLast.run();
          });
    }
    endIfLast.run();
  }

  private <T> Runnable ask(
      ScopedUrl router, Supplier<CompletableFuture<T>> request, Loop.Callback<T> callback) {
    if (loop.now() < restsUntil.getOrDefault(router, Long.MIN_VALUE)) {
      IOException resting = new IOException("it has asked for fewer requests");
      return loop.call(() -> CompletableFuture.failedFuture(resting), Timings.WALK, callback);
    }
    return loop.call(
        request,
        Timings.WALK,
        (value, failure) -> {
          if (!Failures.isCancellation(failure)) {
            stats.count(failure == null ? Event.ROUTER_ANSWERED : Event.ROUTER_FAILED);
          }
          if (failure instanceof StatusException status) {
            restsUntil.put(router, loop.now() + status.rest().toNanos());
          }
          callback.done(value, failure);
        });
  }
}
