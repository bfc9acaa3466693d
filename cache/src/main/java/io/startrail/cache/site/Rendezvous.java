package io.startrail.cache.site;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.run.Backoff;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * Finds a site's other caches on the DHT. It provides before it looks, so of two that start
 * together at least one finds the other.
 */
final class Rendezvous {
  private static final long REPROVIDE = Duration.ofHours(12).toNanos();

  private final Services services;
  private final Host host;
  private final Multihash key;
  private final Consumer<Provider> onFound;
  private final Backoff interval = new Backoff(Duration.ofMinutes(10));
  private long nextProvide;
  private long nextSearch;
  private boolean searched;

  Rendezvous(Services services, Multihash key, Consumer<Provider> onFound) {
    this.services = services;
    this.host = services.context().host;
    this.key = key;
    this.onFound = onFound;
  }

  /** Whether a search has ended that began after this cache could be found. */
  boolean hasSearched() {
    return searched;
  }

  void tick() {
    if (services.now() < nextSearch || host.connectedPeers().isEmpty()) {
      return;
    }
    nextSearch = Long.MAX_VALUE;
    if (services.now() < nextProvide) {
      search();
      return;
    }
    services
        .lookups()
        .call(
            () -> host.provide(key),
            (unused, failure) -> {
              nextProvide = failure == null ? services.now() + REPROVIDE : nextProvide;
              search();
            });
  }

  private void search() {
    services
        .lookups()
        .<List<Provider>>call(
            () -> host.findProviders(key, Group.MOST_SIBLINGS + 1, found -> {}),
            (found, failure) -> {
              nextSearch = services.now() + interval.fail();
              if (found != null) {
                searched |= services.now() < nextProvide;
                found.stream()
                    .filter(provider -> !provider.peer().equals(host.self()))
                    .limit(Group.MOST_SIBLINGS)
                    .forEach(onFound);
              }
            });
  }
}
