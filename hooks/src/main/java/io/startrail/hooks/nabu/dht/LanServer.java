package io.startrail.hooks.nabu.dht;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.net.Addresses;
import io.startrail.hooks.nabu.net.Link;
import io.startrail.hooks.nabu.net.Peers;
import io.startrail.hooks.nabu.net.Streams;
import java.util.ArrayList;
import java.util.List;

/** Answers the LAN DHT, which Nabu does not speak, for peers on private addresses only. */
final class LanServer implements Streams.Responder {
  private final Peers peers;
  private final LanTable table;
  private final LanRecords records;
  private final Lookups lookups;

  LanServer(Peers peers, LanTable table, LanRecords records, Lookups lookups) {
    this.peers = peers;
    this.table = table;
    this.records = records;
    this.lookups = lookups;
  }

  @Override
  public List<byte[]> answer(Object stream, byte[] wire) {
    Link link = peers.linkOf(stream);
    if (link == null || !link.isLocal() || !lookups.tap().listening()) {
      throw new MalformedException("the LAN DHT is not for this peer");
    }
    DhtMessage request = DhtMessage.decode(wire, link.scope());
    if (request.type() == DhtMessage.ADD_PROVIDER) {
      store(link, request);
      return List.of();
    }
    List<Provider> providers =
        switch (request.type()) {
          case DhtMessage.GET_PROVIDERS -> providers(link, request.key());
          case DhtMessage.FIND_NODE, DhtMessage.GET_VALUE -> List.of();
          // A value would have to be verified, and the LAN's other servers keep it.
          default -> throw new MalformedException("no value is stored here");
        };
    return List.of(
        DhtMessage.request(request.type(), request.key())
            .withPeers(closer(link, request.key()), providers)
            .encode());
  }

  private void store(Link link, DhtMessage request) {
    Provider own =
        request.providers().stream()
            .filter(provider -> provider.peer().equals(link.peer()))
            .findFirst()
            .orElseThrow(() -> new MalformedException("a peer may provide only for itself"));
    records.add(Multihash.decode(request.key()), own.addresses().isEmpty() ? link.provider() : own);
  }

  private List<Provider> providers(Link link, byte[] key) {
    List<Provider> providers = new ArrayList<>(lookups.hear(link.peer(), link.scope(), key));
    try {
      records
          .providersOf(Multihash.decode(key))
          .forEach(stored -> providers.add(Addresses.within(link.scope(), stored)));
    } catch (MalformedException e) {
      // No record has such a key, but the asker still needs closer peers.
    }
    return providers;
  }

  private List<Provider> closer(Link asker, byte[] key) {
    List<Provider> servers = table.servers();
    List<Provider> closer =
        Walk.nearest(key, servers).stream()
            .filter(server -> !server.peer().equals(asker.peer()))
            .map(server -> Addresses.within(asker.scope(), server))
            .toList();
    // Kubo admits a server only if it names somebody when asked for its own ID.
    return closer.isEmpty() ? List.of(lookups.own().recordFor(asker.scope())) : closer;
  }
}
