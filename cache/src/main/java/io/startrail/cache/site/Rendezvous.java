package io.startrail.cache.site;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.announce.Announcer;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.common.Backoff;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * Finds a site's other caches on the DHT. It looks whenever its own record has been announced, so
 * of two that start together at least one finds the other.
 */
final class Rendezvous {
  private final Services services;
  private final Host host;
  private final Multihash key;
  private final Consumer<Provider> onFound;
  private final Backoff interval = new Backoff(Duration.ofMinutes(10));
  private long stampsSearched;
  private long nextSearch;
  private boolean searching;
  private boolean searched;

  Rendezvous(Services services, Multihash key, Consumer<Provider> onFound) {
    this.services = services;
    this.host = services.host();
    this.key = key;
    this.onFound = onFound;
    nextSearch = services.now() + interval.fail();
  }

  /** Whether a search has ended that began after this cache could be found. */
  boolean hasSearched() {
    return searched;
  }

  void tick() {
    Announcer announcer = services.announcer();
    announcer.announceNow(key);
    long stamps = (long) announcer.stampOf(Dht.PUBLIC, key) + announcer.stampOf(Dht.LAN, key);
    if (!searching && (stamps > stampsSearched || services.now() >= nextSearch)) {
      searching = true;
      stampsSearched = stamps;
      search();
    }
  }

  private void search() {
    services
        .lookups()
        .<List<Provider>>call(
            () -> host.findProviders(key, Group.MOST_SIBLINGS + 1, found -> {}),
            (found, failure) -> {
              searching = false;
              nextSearch = services.now() + interval.fail();
              if (found != null) {
                searched |= stampsSearched != 0;
                found.stream()
                    .filter(provider -> !provider.peer().equals(host.self()))
                    .limit(Group.MOST_SIBLINGS)
                    .forEach(onFound);
              }
            });
  }
}
