package io.startrail.hooks.nabu.dht;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.hooks.nabu.api.Converter;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.Pool;
import io.startrail.hooks.nabu.net.OpenConnections;
import io.startrail.hooks.weave.HostApi;
import io.startrail.kademlia.Contact;
import java.util.Collection;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Nabu's own routing table and provider records. Nabu may block on them, so a pool makes each call.
 */
public final class NabuTables {
  private static final int MAX_SERVERS = 64;

  private final HostApi api;
  private final Converter converter;
  private final Pool pool;
  private final Object engine;
  private final PeerId self;
  private final OpenConnections connections;

  public NabuTables(
      HostApi api,
      Converter converter,
      Pool pool,
      Object engine,
      PeerId self,
      OpenConnections connections) {
    this.api = api;
    this.converter = converter;
    this.pool = pool;
    this.engine = engine;
    this.self = self;
    this.connections = connections;
  }

  CompletableFuture<List<Contact>> servers() {
    return read(() -> api.call(Nabu.CLOSEST_KNOWN, engine, self.toBytes(), MAX_SERVERS));
  }

  CompletableFuture<List<Contact>> providersOf(Multihash key) {
    return read(
        () -> {
          Object nabuKey = converter.nabuMultihash(key);
          return nabuKey == null ? List.of() : api.call(Nabu.PROVIDERS_KNOWN, engine, nabuKey);
        });
  }

  /**
   * This may fail unnoticed: Nabu's table refuses changes while the clock is behind its last one.
   */
  void addServer(PeerId server) {
    var unused = pool.call(() -> api.call(Nabu.ADD_TO_TABLE, engine, converter.nabuPeer(server)));
  }

  private CompletableFuture<List<Contact>> read(Supplier<Collection<Object>> records) {
    return pool.call(
        () -> {
          try {
            return converter.providers(records.get()).stream()
                .map(connections::withoutUnprovenAddresses)
                .map(record -> ProviderContacts.of(record, Scope.PUBLIC))
                .toList();
          } catch (ConcurrentModificationException e) {
            return List.of(); // Nabu reads both tables without their locks.
          }
        });
  }
}
