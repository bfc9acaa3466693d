package io.startrail.cache.site.share;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.announce.Announcer;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.run.LookupQueue;
import io.startrail.cache.run.Loop;
import io.startrail.common.Backoff;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * Finds a site's other caches on the DHT, where each provides a key made from the site's name. It
 * searches after each announcement of its own, so of two that start together one finds the other.
 */
final class Rendezvous {
  private final Loop loop;
  private final Host host;
  private final Announcer announcer;
  private final LookupQueue lookups;
  private final Multihash key;
  private final Consumer<Provider> onFound;
  private final Backoff interval = new Backoff(Duration.ofMinutes(10));

  private long stampsSearched;
  private long nextSearch;
  private boolean searching;
  private boolean searched;

  Rendezvous(
      Loop loop,
      Host host,
      Announcer announcer,
      LookupQueue lookups,
      Multihash key,
      Consumer<Provider> onFound) {
    this.loop = loop;
    this.host = host;
    this.announcer = announcer;
    this.lookups = lookups;
    this.key = key;
    this.onFound = onFound;
    nextSearch = loop.now() + interval.fail();
  }

  /** Whether a search has ended that began after this cache could itself be found. */
  boolean hasSearched() {
    return searched;
  }

  void tick() {
    announcer.announceNow(key);
    long stamps = (long) announcer.stampOf(Dht.PUBLIC, key) + announcer.stampOf(Dht.LAN, key);
    if (!searching && (stamps > stampsSearched || loop.now() >= nextSearch)) {
      searching = true;
      stampsSearched = stamps;
      search();
    }
  }

  private void search() {
    lookups.<List<Provider>>call(
        () -> host.findProviders(key, SiblingGroup.MOST_SIBLINGS + 1, found -> {}),
        (found, failure) -> {
          searching = false;
          nextSearch = loop.now() + interval.fail();
          if (found != null) {
            searched |= stampsSearched != 0;
            found.stream()
                .filter(provider -> !provider.peer().equals(host.self()))
                .limit(SiblingGroup.MOST_SIBLINGS)
                .forEach(onFound);
          }
        });
  }
}
