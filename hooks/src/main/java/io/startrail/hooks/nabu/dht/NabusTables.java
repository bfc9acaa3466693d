package io.startrail.hooks.nabu.dht;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.NodeContext;
import io.startrail.hooks.nabu.net.Peers;
import io.startrail.kademlia.Contact;
import java.util.Collection;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.function.Supplier;

/** Nabu's own routing table and provider records. Every call may block. */
final class NabusTables {
  private static final int MOST = 64;

  private final NodeContext node;
  private final Object engine;
  private final Peers peers;

  NabusTables(NodeContext node, Object engine, Peers peers) {
    this.node = node;
    this.engine = engine;
    this.peers = peers;
  }

  List<Contact> servers() {
    return read(() -> node.api().call(Nabu.CLOSEST_KNOWN, engine, node.self().toBytes(), MOST));
  }

  List<Contact> providersOf(Multihash key) {
    Object named = node.names().multihash(key);
    return named == null
        ? List.of()
        : read(() -> node.api().call(Nabu.PROVIDERS_KNOWN, engine, named));
  }

  void addServer(PeerId server) {
    try {
      node.api().call(Nabu.ADD_TO_TABLE, engine, node.names().hostsPeer(server));
    } catch (RuntimeException e) {
      // Nabu's table refuses every change while the clock is behind its last one.
    }
  }

  private List<Contact> read(Supplier<Collection<Object>> records) {
    try {
      List<Provider> read = node.names().providers(records.get());
      return read.stream().map(each -> Contacts.of(peers.vetted(each), Scope.PUBLIC)).toList();
    } catch (ConcurrentModificationException e) {
      return List.of(); // Nabu reads both without their locks.
    }
  }
}
