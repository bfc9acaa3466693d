package io.startrail.hooks.nabu.dht;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.nabu.identify.OwnAddresses;
import io.startrail.hooks.nabu.net.Addresses;
import java.util.ArrayList;
import java.util.List;

/** Shows a GET_PROVIDERS request of either DHT to the cache. */
record Lookups(Tap tap, OwnAddresses own) {
  /** Returns the caches to name in the reply, with the addresses that are of use to the asker. */
  List<Provider> hear(PeerId asker, Scope scope, byte[] key) {
    tap.onGetProviders(asker, key);
    List<Provider> caches = new ArrayList<>();
    if (tap.provides(key)) {
      caches.add(own.recordFor(scope));
    }
    tap.otherProviders(key).stream()
        .limit(Walk.CLOSEST)
        .forEach(other -> caches.add(Addresses.within(scope, other)));
    return caches;
  }
}
