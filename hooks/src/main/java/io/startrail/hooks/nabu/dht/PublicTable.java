package io.startrail.hooks.nabu.dht;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.NodeContext;
import io.startrail.hooks.nabu.net.Link;
import io.startrail.hooks.nabu.net.Peers;
import java.util.ConcurrentModificationException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Nabu's routing table, and the connected servers that it leaves out: it holds only peers that Nabu
 * has dialled, and two to a bucket.
 */
final class PublicTable implements RoutingTable {
  static final String PROTOCOL = "/ipfs/kad/1.0.0";
  private static final int MOST = 64;

  private final NodeContext node;
  private final Object engine;
  private final Peers peers;

  PublicTable(NodeContext node, Object engine, Peers peers) {
    this.node = node;
    this.engine = engine;
    this.peers = peers;
  }

  @Override
  public String protocol() {
    return PROTOCOL;
  }

  @Override
  public List<Provider> servers() {
    Map<PeerId, Provider> servers = new HashMap<>();
    for (Provider known : nabus()) {
      servers.put(known.peer(), peers.vetted(known));
    }
    peers
        .links()
        .filter(link -> link.speaks(PROTOCOL) && !link.identity().addresses().isEmpty())
        .forEach(link -> servers.put(link.peer(), link.provider()));
    return List.copyOf(servers.values());
  }

  private List<Provider> nabus() {
    try {
      return node.names()
          .providers(node.api().call(Nabu.CLOSEST_KNOWN, engine, node.self().toBytes(), MOST));
    } catch (ConcurrentModificationException e) {
      return List.of(); // Nabu copies a peer's addresses without their lock.
    }
  }

  @Override
  public boolean admits(Link link) {
    return true;
  }

  @Override
  public void answered(Link link) {
    try {
      node.api().call(Nabu.ADD_TO_TABLE, engine, node.names().hostsPeer(link.peer()));
    } catch (RuntimeException e) {
      // Nabu's table refuses every change while the clock is behind its last one.
    }
  }

  /** The provider records that peers have left with Nabu. May block. */
  List<Provider> records(Multihash key) {
    Object named = node.names().multihash(key);
    try {
      return named == null
          ? List.of()
          : node.names().providers(node.api().call(Nabu.PROVIDERS_KNOWN, engine, named)).stream()
              .map(peers::vetted)
              .toList();
    } catch (ConcurrentModificationException e) {
      return List.of(); // Nabu reads these records without their lock.
    }
  }
}
