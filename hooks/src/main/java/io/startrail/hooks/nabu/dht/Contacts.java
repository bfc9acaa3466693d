package io.startrail.hooks.nabu.dht;

import io.startrail.addresses.Scope;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.net.Addresses;
import io.startrail.kademlia.Contact;
import java.util.List;

/** Translates between the cache's provider records and the DHT's. */
final class Contacts {
  private Contacts() {}

  /** The source limits what the record's names may resolve to. */
  static Contact of(Provider record, Scope source) {
    return new Contact(record.peer(), Addresses.parse(record.addresses()), source);
  }

  static Provider toProvider(Contact peer) {
    return new Provider(peer.id(), Addresses.texts(peer.addresses()));
  }

  static List<Provider> toProviders(List<Contact> peers) {
    return peers.stream().map(Contacts::toProvider).toList();
  }
}
