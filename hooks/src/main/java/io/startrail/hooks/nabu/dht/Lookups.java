package io.startrail.hooks.nabu.dht;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Tap;
import io.startrail.kademlia.Contact;
import io.startrail.kademlia.Parameters;
import io.startrail.kademlia.Transport;
import java.util.ArrayList;
import java.util.List;

/** Shows a GET_PROVIDERS request of either DHT to the cache. */
record Lookups(Tap tap, Transport transport) {
  /** Returns the caches to name in the reply. */
  List<Contact> hear(PeerId asker, byte[] key) {
    tap.onGetProviders(asker, key);
    List<Contact> caches = new ArrayList<>();
    if (tap.provides(key)) {
      caches.add(transport.self());
    }
    tap.otherProviders(key).stream()
        .limit(Parameters.K)
        .forEach(other -> caches.add(Contacts.of(other, Scope.PUBLIC)));
    return caches;
  }
}
