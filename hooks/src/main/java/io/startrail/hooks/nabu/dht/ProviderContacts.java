package io.startrail.hooks.nabu.dht;

import io.startrail.addresses.Scope;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.net.AddressLists;
import io.startrail.kademlia.Contact;
import java.util.List;

/** Translates between the cache's provider records and the DHT's. */
final class ProviderContacts {
  private ProviderContacts() {}

  /** The scope of the peer that supplied the record limits what its DNS names may resolve to. */
  static Contact of(Provider record, Scope source) {
    return new Contact(record.peer(), AddressLists.parse(record.addresses()), source);
  }

  static Provider toProvider(Contact peer) {
    return new Provider(peer.id(), AddressLists.texts(peer.addresses()));
  }

  static List<Provider> toProviders(List<Contact> peers) {
    return peers.stream().map(ProviderContacts::toProvider).toList();
  }
}
